import { keepTruthy } from "./lists.ts";
import { type FileLocation, type ParameterlessRemedyKind, type Remedy } from "./remedy.ts";

// The types of gencho's bilingual messages, and the helpers that combine them.

export const LANGUAGES = ["en", "ja"] as const;
export type Language = (typeof LANGUAGES)[number];

/** A text for a person to read, in both English and Japanese. Programs, logs and the ledger always get the English. */
export type LocalizedText = Readonly<Record<Language, string>>;

/**
 * Turns remedies and file locations into text for one front end. For example, the command line words a remedy as a
 * command to type, and the desk as a sentence with a button.
 */
export interface MessageFormatter {
  remedy(remedy: Remedy): LocalizedText;
  /** Names a file, and the line in it if there is one, such as "areas/north.yaml:12". */
  place(location: FileLocation): LocalizedText;
}

/**
 * A bilingual message. One that includes a remedy or a file location is a function, because its text depends on the
 * front end's formatter. `resolveMessage` gives the text of either form.
 */
export type Message = LocalizedText | ((formatter: MessageFormatter) => LocalizedText);

/** Turns a message into the string that its reader sees, in the reader's language. */
export type Translate = (message: Message) => string;

/** A part of a message, or the falsy value that `condition && message` leaves in its place. */
type OptionalMessagePart = Message | false | null | undefined | "";

/** The type of joined parts: `LocalizedText` if no part needs a formatter, and otherwise `Message`. */
type JoinMessagesResult<Parts extends readonly unknown[]> = Parts[number] extends
  | Exclude<OptionalMessagePart, Message>
  | LocalizedText
  | string
  ? LocalizedText
  : Message;

/** Gives a message's text in both languages, with its remedies and file locations worded by `formatter`. */
export function resolveMessage(message: Message, formatter: MessageFormatter): LocalizedText {
  return typeof message === "function" ? message(formatter) : message;
}

/** Makes a message that says what to do about a problem. Each front end words the remedy in its own way. */
export function describeRemedy(remedy: Remedy | ParameterlessRemedyKind): Message {
  return (formatter) => formatter.remedy(typeof remedy === "string" ? { kind: remedy } : remedy);
}

/** Makes a remedy that needs a terminal or an editor. The desk offers it as a report to pass on to the engineer. */
export function describeTaskForEngineer(instructions: LocalizedText): Message {
  return describeRemedy({ kind: "keeper", how: instructions });
}

/**
 * Marks details such as URLs and error codes. The command line prints them, and the desk leaves them to its report for
 * the engineer.
 */
export function markAsTechnicalDetails(message: Message): Message {
  return (formatter) => formatter.remedy({ kind: "particulars", how: resolveMessage(message, formatter) });
}

/**
 * Builds a message that names a file or a folder. `buildText` receives the name that the front end uses for that file.
 */
export function buildMessageNamingFile(file: string, buildText: (location: LocalizedText) => LocalizedText): Message {
  return (formatter) => {
    const location = formatter.place({ file });
    const { en, ja } = buildText(location);
    // Japanese text puts spaces around a path, but not around a Japanese name. So the spaces are removed if the
    // formatter replaced the path with a name.
    return {
      en,
      ja:
        location.ja === file ? ja : ja.replace(` ${location.ja}`, location.ja).replace(`${location.ja} `, location.ja),
    };
  };
}

/** Calls `buildText` once for each language, with a function that picks that language from any localized text. */
export function buildInBothLanguages(buildText: (translate: (text: LocalizedText) => string) => string): LocalizedText {
  return { en: buildText(({ en }) => en), ja: buildText(({ ja }) => ja) };
}

/** Wraps a string that is the same in every language, such as a name, a number or a command. */
export function keepUntranslated(text: string): LocalizedText {
  return { en: text, ja: text };
}

export function toLocalizedText(text: LocalizedText | string): LocalizedText {
  return typeof text === "string" ? keepUntranslated(text) : text;
}

/** Joins messages with a separator, skipping parts that are falsy, or empty in the language at hand. */
export function joinMessages<Parts extends readonly OptionalMessagePart[]>(
  parts: Parts,
  separator: LocalizedText,
): JoinMessagesResult<Parts> {
  const joinTexts = (texts: LocalizedText[]): LocalizedText =>
    buildInBothLanguages((translate) => texts.map(translate).filter(Boolean).join(translate(separator)));
  const messages = keepTruthy<Message>(...parts);
  const result: Message = messages.every(isLocalizedText)
    ? joinTexts(messages)
    : (formatter) => joinTexts(messages.map((part) => resolveMessage(part, formatter)));
  return result as JoinMessagesResult<Parts>;
}

export function joinSentences<Parts extends OptionalMessagePart[]>(...parts: Parts): JoinMessagesResult<Parts> {
  return joinMessages(parts, { en: " ", ja: "" });
}

export function joinLines<Parts extends OptionalMessagePart[]>(...parts: Parts): JoinMessagesResult<Parts> {
  return joinMessages(parts, keepUntranslated("\n"));
}

export function joinParagraphs<Parts extends OptionalMessagePart[]>(...parts: Parts): JoinMessagesResult<Parts> {
  return joinMessages(parts, keepUntranslated("\n\n"));
}

/** Builds "label: text", with each language's own colon. */
export function prefixWithLabel<Parts extends [label: Message, text: Message]>(
  ...parts: Parts
): JoinMessagesResult<Parts> {
  return joinMessages(parts, { en: ": ", ja: "：" });
}

export function joinWithCommas(parts: readonly (LocalizedText | string)[]): LocalizedText {
  return joinMessages(parts.map(toLocalizedText), { en: ", ", ja: "、" });
}

/** Joins the ends of a range, as in "4 to 9". A single end is given alone. */
export function joinAsRange(ends: readonly (LocalizedText | string)[]): LocalizedText {
  return joinMessages(ends.map(toLocalizedText), { en: " to ", ja: "～" });
}

/** Formats remedies and locations as JSON, so that messages can be compared without a front end. */
const JSON_MESSAGE_FORMATTER: MessageFormatter = {
  remedy: (remedy) => keepUntranslated(JSON.stringify(remedy)),
  place: (location) => keepUntranslated(JSON.stringify(location)),
};

export function removeDuplicateMessages<Each extends Message>(parts: readonly Each[]): Each[] {
  return [...new Map(parts.map((part) => [resolveMessage(part, JSON_MESSAGE_FORMATTER).en, part])).values()];
}

/** Formats a count with its English noun, adding "s" for the plural: "1 area", "2 areas". */
export function formatCountWithNoun(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Finds the supported language that a locale names. "ja", "ja-JP" and "ja_JP.UTF-8" all give "ja". */
export function parseLocaleLanguage(locale: string | undefined): Language | undefined {
  return LANGUAGES.find((language) => locale?.toLowerCase().split(/[-_.]/)[0] === language);
}

function isLocalizedText(value: unknown): value is LocalizedText {
  return typeof value === "object" && value !== null && "en" in value && "ja" in value;
}

/**
 * Serialises a value as indented JSON with each message replaced by its English text, so that the output is the same in
 * any language.
 */
export function toEnglishJson(value: unknown, formatter: MessageFormatter): string {
  const isMessage = (member: unknown): member is Message => typeof member === "function" || isLocalizedText(member);
  return JSON.stringify(
    value,
    (_, member: unknown) => (isMessage(member) ? resolveMessage(member, formatter).en : member),
    2,
  );
}
