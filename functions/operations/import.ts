import { describeFault } from "../input/fault.ts";
import type { InputFile } from "../input/file.ts";
import { readInputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import type { Dating } from "../intake/dating.ts";
import type { ImportResult, ReadFile } from "../intake/import-files.ts";
import { importFiles, readAll } from "../intake/import-files.ts";
import { Intake } from "../intake/intake.ts";
import { withStores } from "./stores.ts";
import type { Workspace } from "./workspace.ts";

export async function readStatisticsFiles({ folders, host }: Workspace, paths: readonly string[]): Promise<ReadFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) files.push(await readInputFile(path, MAX_TABLE_BYTES));
  const read = await readAll(files, folders);
  for (const remark of read.flatMap(({ contents }) => contents.remarks)) host.warn(describeFault(remark));
  return read;
}

export function importStatistics(
  workspace: Workspace,
  files: readonly ReadFile[],
  dating: Dating,
): Promise<ImportResult[]> {
  return withStores(workspace, async (stores) =>
    importFiles(await Intake.open(workspace.folders, stores, workspace.today), files, dating),
  );
}
