import { type z } from "zod";
import { describeTaskForEngineer, type LocalizedText, type Message } from "../../core/localization.ts";

/** The keys and list indexes that lead from the root of a YAML file to one value. */
export type YamlPath = readonly PropertyKey[];

/** A fault in a YAML file, before its path is turned into a line. */
export interface YamlPathFault {
  path: YamlPath;
  message: Message;
}

/**
 * A value in a YAML file that has not been validated, together with its path. It is safe to navigate even if the file
 * is broken elsewhere, so rules that use it can run alongside the schema, and all faults are reported at once.
 */
export class YamlNode {
  readonly value: unknown;
  readonly path: YamlPath;

  constructor(value: unknown, path: YamlPath = []) {
    this.value = value;
    this.path = path;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  /** Gives the child under a key or an index. For a missing child, it gives a node whose `exists` is false. */
  get(key: PropertyKey): YamlNode {
    const { value } = this;
    const hasChild = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    return new YamlNode(hasChild ? Reflect.get(value, key) : undefined, [...this.path, key]);
  }

  get items(): YamlNode[] {
    return Array.isArray(this.value) ? this.value.map((_, index) => this.get(index)) : [];
  }

  get keys(): string[] {
    return typeof this.value === "object" && this.value !== null ? Object.keys(this.value) : [];
  }

  /**
   * Parses this value with a schema. Gives undefined if the value is absent or invalid, which the file's schema reports
   * separately.
   */
  as<T>(schema: z.ZodType<T>): T | undefined {
    return this.exists ? schema.safeParse(this.value).data : undefined;
  }

  /**
   * Creates a fault at this node that is worded in YAML keys, and so is of use only to an engineer who edits the file.
   */
  finding(text: LocalizedText): YamlPathFault {
    return this.plainFinding(describeTaskForEngineer(text));
  }

  /** Creates a fault at this node that is worded so that the clerk understands it too. */
  plainFinding(message: Message): YamlPathFault {
    return { path: this.path, message };
  }
}
