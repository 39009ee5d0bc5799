export const LANGUAGES = ["en", "ja"] as const;
export type Language = (typeof LANGUAGES)[number];

/** Something that a person reads, in every language. English is also what programs, logs and the ledger get. */
export type Words = Readonly<Record<Language, string>>;

/** Picks the reader's language. */
export type Say = (words: Words) => string;

/** A part that a condition may have left out. */
type Part = Words | false | null | undefined | "";

export function inBoth(write: (say: Say) => string): Words {
  return { en: write(({ en }) => en), ja: write(({ ja }) => ja) };
}

/** For what is the same in any language: a name, a figure, a command. */
export function verbatim(text: string): Words {
  return { en: text, ja: text };
}

export function joined(parts: readonly Part[], separator: Words): Words {
  return inBoth((say) => parts.flatMap((part) => (part ? say(part) : [])).join(say(separator)));
}

export function sentences(...parts: Part[]): Words {
  return joined(parts, { en: " ", ja: "" });
}

export function onLines(...parts: Part[]): Words {
  return joined(parts, verbatim("\n"));
}

export function listed(parts: readonly (Words | string)[]): Words {
  const words = parts.map((part) => (typeof part === "string" ? verbatim(part) : part));
  return joined(words, { en: ", ", ja: "、" });
}

export function distinctWords(parts: readonly Words[]): Words[] {
  return [...new Map(parts.map((part) => [part.en, part])).values()];
}

/** English only: "1 area", "2 areas". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Reads "ja", "ja-JP" and "ja_JP.UTF-8" alike. */
export function languageOf(locale: string | undefined): Language | undefined {
  return LANGUAGES.find((language) => locale?.toLowerCase().split(/[-_.]/)[0] === language);
}

function isWords(value: unknown): value is Words {
  return typeof value === "object" && value !== null && "en" in value && "ja" in value;
}

/** JSON in which all words are English, so that it is the same for every reader. */
export function neutralJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, (_, member: unknown) => (isWords(member) ? member.en : member), indent);
}

export function labelled(label: Words, words: Words): Words {
  return joined([label, words], { en: ": ", ja: "：" });
}
