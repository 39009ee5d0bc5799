import { PACKAGED_TARIFFS } from "../../functions/runtime/installation.ts";

export const SILENT_HOST = { reportProgress() {}, warn() {}, isOutOfTime: () => false };

export const foldersOf = (own) => ({ own, packaged: PACKAGED_TARIFFS });
