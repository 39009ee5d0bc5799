import { eastAsianWidth } from "get-east-asian-width";

const INVISIBLE_CHARACTER_PATTERN = /[\p{Nonspacing_Mark}\p{Format}\p{Control}]/gu;

/** Counts the columns that text takes in a terminal, where a kanji takes two. */
export function measureTerminalWidth(text: string): number {
  const characters = [...text.replace(INVISIBLE_CHARACTER_PATTERN, "")];
  return characters.reduce((width, character) => width + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}
