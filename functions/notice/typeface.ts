import { readFileSync } from "node:fs";
import { type Words } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { remembered } from "../core/remember.ts";
import { normalisedName } from "../input/values.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { type Rules } from "../input/yaml/read.ts";
import { PlainFont } from "./pdf/plain-font.ts";

/** All but ASCII, which every font has. A variation selector shows nothing, so it is named with its kanji. */
const CHARACTERS = /.\p{Variation_Selector}|[^ -~]/gu;

interface FontFiles {
  regular: string;
  bold: string;
}

/** The PDF's font. It prints a box, with no error, for a character that it lacks, so all text is tried here first. */
export class Typeface {
  private readonly regular: PlainFont;
  private readonly bold: PlainFont;
  private readonly known = new Map<string, boolean>([["\n", true]]);

  constructor(files: FontFiles) {
    this.regular = new PlainFont(readFileSync(files.regular));
    this.bold = new PlainFont(readFileSync(files.bold));
  }

  sourceFor(bold = false): PlainFont["source"] {
    return (bold ? this.bold : this.regular).source;
  }

  /** At size 1. */
  widthOf(text: string, bold = false): number {
    return (bold ? this.bold : this.regular).widthOf(text);
  }

  /** Says which characters cannot be printed, if any. */
  objectionTo(text: string): Words | undefined {
    const lacking = distinct(text.match(CHARACTERS) ?? []).filter((character) => this.printed(character) === undefined);
    if (lacking.length === 0) return undefined;
    const list = lacking.map((character) => `"${character}" (${codeOf(character)})`).join(", ");
    return {
      en: `the PDF's font has no ${list}. Write a common form of the character, or kana.`,
      ja: `PDFの書体にない文字があります：${list}。一般的な字体か、かなで書いてください。`,
    };
  }

  /** For a record whose text was never checked: the character's number is at least not a box. */
  readonly printable: (text: string) => string = remembered((text: string) =>
    text.replace(CHARACTERS, (character) => this.printed(character) ?? `(${codeOf(character)})`),
  );

  /** Finds such characters in an area file. */
  readonly rules: Rules = (root) => this.findingsUnder(root);

  private findingsUnder(node: YamlNode): Finding[] {
    if (typeof node.value !== "string") {
      const children = Array.isArray(node.value) ? node.items : node.keys.map((key) => node.get(key));
      return children.flatMap((child) => this.findingsUnder(child));
    }
    const objection = this.objectionTo(normalisedName(node.value).replace(/\t/g, " "));
    return objection ? [node.plainFinding(objection)] : [];
  }

  /** A kanji of a name that the font has only under its common code is printed in that form. */
  private printed(character: string): string | undefined {
    return [character, character.normalize("NFC")].find((form) => [...form].length === 1 && this.has(form));
  }

  private has(character: string): boolean {
    const has = this.known.get(character) ?? (this.regular.has(character) && this.bold.has(character));
    this.known.set(character, has);
    return has;
  }
}

function codeOf(character: string): string {
  return [...character]
    .map((point) => `U+${point.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`)
    .join(" ");
}
