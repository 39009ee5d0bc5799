import { type z } from "zod";
import { forTheKeeper, type Message, type Words } from "../../core/language.ts";

export type Path = readonly PropertyKey[];

/** A fault in a YAML file, before its path is turned into a line. */
export interface Finding {
  path: Path;
  message: Message;
}

/** A place in a file that may be broken elsewhere. Rules that read through it run beside the schema, not after it. */
export class YamlNode {
  readonly value: unknown;
  readonly path: Path;

  constructor(value: unknown, path: Path = []) {
    this.value = value;
    this.path = path;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get(key: PropertyKey): YamlNode {
    const { value } = this;
    const has = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    return new YamlNode(has ? Reflect.get(value, key) : undefined, [...this.path, key]);
  }

  get items(): YamlNode[] {
    return Array.isArray(this.value) ? this.value.map((_, index) => this.get(index)) : [];
  }

  get keys(): string[] {
    return typeof this.value === "object" && this.value !== null ? Object.keys(this.value) : [];
  }

  /** Undefined where the value is absent or wrong, which the schema reports. */
  as<T>(schema: z.ZodType<T>): T | undefined {
    return this.exists ? schema.safeParse(this.value).data : undefined;
  }

  /** In the file's own terms, which only someone who edits it can use. */
  finding(words: Words): Finding {
    return this.plainFinding(forTheKeeper(words));
  }

  /** In terms that the clerk knows too. */
  plainFinding(message: Message): Finding {
    return { path: this.path, message };
  }
}
