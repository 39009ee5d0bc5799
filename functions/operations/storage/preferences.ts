import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { writeFileAtomically } from "../../input/atomic-file.ts";

// Settings that belong to this computer, and so are not part of any backup.

const localPreferencesSchema = z.object({
  /** The name that the person last gave at the desk. */
  operator: z.string().optional(),
  /** The folder that gets a copy of each backup. */
  copiesIn: z.string().optional(),
});
export type LocalPreferences = z.infer<typeof localPreferencesSchema>;

const PREFERENCES_FILE_NAME = "preferences.json";

/** Reads the preferences in a data folder. They are empty if the file is missing or cannot be read. */
export function readPreferences(dataFolder: string | undefined): LocalPreferences {
  try {
    return dataFolder === undefined
      ? {}
      : localPreferencesSchema.parse(JSON.parse(readFileSync(join(dataFolder, PREFERENCES_FILE_NAME), "utf8")));
  } catch {
    return {};
  }
}

export async function savePreferences(dataFolder: string, changes: LocalPreferences): Promise<void> {
  await writeFileAtomically(
    join(dataFolder, PREFERENCES_FILE_NAME),
    JSON.stringify({ ...readPreferences(dataFolder), ...changes }),
  );
}
