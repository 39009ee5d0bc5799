import { present } from "./lists.ts";
import { type Place, type PlainRemedy, type Remedy } from "./remedy.ts";

export const LANGUAGES = ["en", "ja"] as const;
export type Language = (typeof LANGUAGES)[number];

/** Something that a person reads, in every language. English is also what programs, logs and the ledger get. */
export type Words = Readonly<Record<Language, string>>;

/** How a front end words what to do, and where a fault lies. */
export interface Voice {
  remedy(remedy: Remedy): Words;
  place(place: Place): Words;
}

/** Words that may hold remedies and places, and so cannot be read until a front end has given them its voice. */
export type Message = Words | ((voice: Voice) => Words);

/** Gives a message as its reader gets it. */
export type Say = (message: Message) => string;

/** A part that a condition may have left out. */
type Part = Message | false | null | undefined | "";

/** What is put together from plain words is plain words. */
type Composed<Parts extends readonly unknown[]> = Parts[number] extends Exclude<Part, Message> | Words | string
  ? Words
  : Message;

export function worded(message: Message, voice: Voice): Words {
  return typeof message === "function" ? message(voice) : message;
}

export function remedy(data: Remedy | PlainRemedy): Message {
  return (voice) => voice.remedy(typeof data === "string" ? { kind: data } : data);
}

export function forTheKeeper(how: Words): Message {
  return remedy({ kind: "keeper", how });
}

export function particulars(message: Message): Message {
  return (voice) => voice.remedy({ kind: "particulars", how: worded(message, voice) });
}

/** A message that names a file or a folder. */
export function about(file: string, write: (place: Words) => Words): Message {
  return (voice) => {
    const place = voice.place({ file });
    const { en, ja } = write(place);
    // Japanese sets a path off with spaces, and words without.
    return { en, ja: place.ja === file ? ja : ja.replace(` ${place.ja}`, place.ja).replace(`${place.ja} `, place.ja) };
  };
}

export function inBoth(write: (say: (words: Words) => string) => string): Words {
  return { en: write(({ en }) => en), ja: write(({ ja }) => ja) };
}

/** For what is the same in any language: a name, a figure, a command. */
export function verbatim(text: string): Words {
  return { en: text, ja: text };
}

export function asWords(text: Words | string): Words {
  return typeof text === "string" ? verbatim(text) : text;
}

export function joined<Parts extends readonly Part[]>(parts: Parts, separator: Words): Composed<Parts> {
  const join = (all: Words[]): Words => inBoth((say) => all.map(say).filter(Boolean).join(say(separator)));
  const given = present<Message>(...parts);
  const whole: Message = given.every(isWords) ? join(given) : (voice) => join(given.map((part) => worded(part, voice)));
  return whole as Composed<Parts>;
}

export function sentences<Parts extends Part[]>(...parts: Parts): Composed<Parts> {
  return joined(parts, { en: " ", ja: "" });
}

export function onLines<Parts extends Part[]>(...parts: Parts): Composed<Parts> {
  return joined(parts, verbatim("\n"));
}

export function paragraphs<Parts extends Part[]>(...parts: Parts): Composed<Parts> {
  return joined(parts, verbatim("\n\n"));
}

export function labelled<Parts extends [label: Message, text: Message]>(...parts: Parts): Composed<Parts> {
  return joined(parts, { en: ": ", ja: "：" });
}

export function listed(parts: readonly (Words | string)[]): Words {
  return joined(parts.map(asWords), { en: ", ", ja: "、" });
}

/** "4 to 9". */
export function ranged(ends: readonly (Words | string)[]): Words {
  return joined(ends.map(asWords), { en: " to ", ja: "～" });
}

const AS_DATA: Voice = {
  remedy: (data) => verbatim(JSON.stringify(data)),
  place: (data) => verbatim(JSON.stringify(data)),
};

export function distinctWords<Each extends Message>(parts: readonly Each[]): Each[] {
  return [...new Map(parts.map((part) => [worded(part, AS_DATA).en, part])).values()];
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
export function neutralJson(value: unknown, voice: Voice): string {
  const isMessage = (member: unknown): member is Message => typeof member === "function" || isWords(member);
  return JSON.stringify(value, (_, member: unknown) => (isMessage(member) ? worded(member, voice).en : member), 2);
}
