/** A fault that the user can mend. Its message says what was found and what to do, and is shown with no stack trace. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** Gives a refusal back as a value, for work that goes on past one fault. Anything else is a bug, and is thrown. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
