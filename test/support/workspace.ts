import { PACKAGED_TARIFFS } from "../../functions/runtime/installation.ts";

export const SILENT_JOB_HOST = { reportProgress() {}, warn() {}, isOutOfTime: () => false };

export const toTariffFolders = (companyFolder) => ({ own: companyFolder, packaged: PACKAGED_TARIFFS });
