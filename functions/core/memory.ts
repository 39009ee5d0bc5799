/** Bytes and lists count by what they hold, and all else by identity. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Uint8Array && b instanceof Uint8Array)
    return a.length === b.length && a.every((byte, index) => byte === b[index]);
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
}

/**
 * Keeps the last answer to each question, beside all that it was worked out from. A process that lives for days has
 * one. Answers are shared, so no one may change them.
 */
export class Memory {
  private readonly answers = new Map<string, { inputs: readonly unknown[]; answer: unknown }>();

  recall<T>(question: string, inputs: readonly unknown[], work: () => T): T {
    const known = this.answers.get(question);
    if (known && isSame(known.inputs, inputs)) return known.answer as T;
    const answer = work();
    this.answers.set(question, { inputs, answer });
    // A failure may pass, and so is not kept.
    if (answer instanceof Promise) answer.catch(() => this.answers.delete(question));
    return answer;
  }
}

export type Recall = Pick<Memory, "recall">;

export const NO_MEMORY: Recall = { recall: (_, __, work) => work() };
