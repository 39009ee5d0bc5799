import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { writeAtomically } from "../../input/atomic-file.ts";

// What belongs to this computer, and so is in no backup.

const preferencesSchema = z.object({
  operator: z.string().optional(),
  /** The folder that gets a copy of each backup. */
  copiesIn: z.string().optional(),
});
export type Preferences = z.infer<typeof preferencesSchema>;

const NAME = "preferences.json";

/** None, where the file is missing or cannot be read. */
export function readPreferences(data: string | undefined): Preferences {
  try {
    return data === undefined ? {} : preferencesSchema.parse(JSON.parse(readFileSync(join(data, NAME), "utf8")));
  } catch {
    return {};
  }
}

export async function savePreferences(data: string, changes: Preferences): Promise<void> {
  await writeAtomically(join(data, NAME), JSON.stringify({ ...readPreferences(data), ...changes }));
}
