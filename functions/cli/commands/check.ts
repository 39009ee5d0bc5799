import { describeFault, type Fault, FileRefusal } from "../../input/fault.ts";
import { counted } from "../../runtime/job.ts";
import { loadFuelTables } from "../../statistics/packaged.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { defineCommand } from "../command.ts";

export const check = defineCommand({
  usage: "check",
  summary: "Check the tariff files, and report every fault at once.",
  examples: ["check", "check --tariffs my-gas/tariffs"],

  async run(session) {
    const errors: Fault[] = [];
    const note = (error: unknown): undefined => {
      if (!(error instanceof FileRefusal)) throw error;
      errors.push(...error.faults);
    };
    const { folders } = session;
    const moreRules = (await session.typeface()).rules;
    // A broken national.yaml must not hide the faults of the areas, which are then checked under the packaged one.
    const tariffs =
      (await loadTariffs(folders, { moreRules }).catch(note)) ??
      (await loadTariffs(folders, { moreRules, packagedOnly: true }));
    await loadFuelTables(folders).catch(note);
    errors.push(...faultsIn(tariffs));

    const { warnings } = tariffs;
    for (const warning of warnings) session.warn(describeFault(warning));
    for (const error of errors) session.fail(describeFault(error));
    const areas = tariffs.areas.length + tariffs.broken.size;
    return {
      json: { areas, errors, warnings },
      text: `Checked ${counted(areas, "area")}: ${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}.`,
      failed: errors.length > 0,
    };
  },
});
