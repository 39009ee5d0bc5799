import { type ComponentChildren } from "preact";
import { type Message, type Say, verbatim } from "../core/language.ts";
import { Memory } from "../core/memory.ts";
import { Refusal } from "../core/refusal.ts";
import { type InputFile, sha256 } from "../input/file.ts";
import { type AreasRequest } from "../operations/areas/import-areas.ts";
import { type SeenProject } from "../operations/project/take-over.ts";
import { type RunRequest } from "../operations/run.ts";
import { type Stamps, type Subject } from "../operations/status/stamps.ts";
import { readPreferences, savePreferences } from "../operations/stores/preferences.ts";
import { type Signature, type Workspace } from "../operations/workspace.ts";
import { type JobHost, SILENT_HOST } from "../runtime/job-host.ts";
import { type Done, type Job, Jobs, Recent } from "./jobs.ts";
import { type Submission } from "./submission.ts";

/** What the desk has of the world around it. */
export interface DeskOptions {
  /** Asked again for each request, since the day changes. */
  workspace(): Workspace;
  now(): Date;
  /** As the command would, with the flags that find this desk's tariffs and ledger. */
  sayToTheKeeper: Say;
  /** The name that forms offer for the ledger, where none is remembered. */
  operator: string;
  /** The folder that keeps the name which was last used. */
  remembersIn?: string;
  sources: NonNullable<RunRequest["fetch"]>;
  places?: Places;
  port?: number;
}

/** The folders of whoever is signed in. */
export interface Places {
  /** Those that OneDrive copies to the cloud. */
  synced: readonly string[];
  /** Those that her documents lie under. */
  homes: readonly string[];
}

/** A file that was chosen, and waits to be confirmed. */
export interface Upload {
  file: InputFile;
  /** For a backup that was made from another project. */
  project?: SeenProject;
  /** For a sheet of areas. */
  request?: Pick<AreasRequest, "from" | "like" | "mend" | "mendLater" | "move">;
}

const UPLOADS_KEPT = 8;
const REPORTS_KEPT = 500;

/** All that the desk remembers between requests. Prices and decisions are in the ledger alone. */
export class Desk {
  readonly options: DeskOptions;
  readonly jobs = new Jobs();
  /** Messages in the command's words, for the clerk to pass on. */
  readonly reports = new Recent<string>(REPORTS_KEPT);
  operator: string;
  private readonly memory = new Memory();
  private readonly uploads = new Recent<Upload>(UPLOADS_KEPT);

  constructor(options: DeskOptions) {
    this.options = options;
    this.operator = readPreferences(options.remembersIn).operator ?? options.operator;
  }

  /** For the next start. It is a convenience, so work that is done never fails on it. */
  async rememberOperator(): Promise<void> {
    const {
      operator,
      options: { remembersIn },
    } = this;
    const known = readPreferences(remembersIn).operator ?? this.options.operator;
    if (remembersIn && operator !== known) await savePreferences(remembersIn, { operator }).catch(() => undefined);
  }

  /** A page shows what it has read, and needs no warnings. */
  workspace(host: JobHost = SILENT_HOST): Workspace {
    const workspace = this.options.workspace();
    const sign = (): Signature | undefined =>
      this.operator ? { by: this.operator, at: this.options.now().toISOString() } : undefined;
    return { ...workspace, folders: { ...workspace.folders, memory: this.memory }, host, sign };
  }

  /** Remembers the name for the next form. */
  sign(form: Submission): Signature {
    this.operator = form.words("by");
    return { by: this.operator, at: this.options.now().toISOString() };
  }

  keep(upload: Upload): string {
    const id = sha256(
      JSON.stringify([upload.file.name, upload.request, upload.project, sha256(upload.file.bytes)]),
    ).slice(0, 16);
    this.uploads.set(id, upload);
    return id;
  }

  keepReport(message: Message): string {
    const text = this.options.sayToTheKeeper(message);
    const id = sha256(text).slice(0, 16);
    this.reports.set(id, text);
    return id;
  }

  upload(id: string | undefined): Upload {
    const upload = this.uploads.get(id ?? "");
    if (!upload) throw new Refusal(verbatim("選んだファイルが残っていません。もう一度、選び直してください。"));
    return upload;
  }

  sheet(id: string | undefined): Required<Pick<Upload, "file" | "request">> {
    const { file, request } = this.upload(id);
    if (!request) throw new Refusal(verbatim("区域の一覧表を、選び直してください。"));
    return { file, request };
  }
}

/** What a form does. */
export interface Action {
  /** Shown while it is under way. */
  title: string;
  /** What the form showed, or would write over. It is refused if any of that has changed since its page was drawn. */
  restsOn: readonly Subject[];
  /** In place of the usual limit of an upload. */
  maxBytes?: number;
  perform(form: Submission, workspace: Workspace, desk: Desk): Promise<Done>;
}

/** One request for a page. */
export interface Visit {
  desk: Desk;
  workspace: Workspace;
  /** The page's own address, without what says how the last work went. */
  here: string;
  parameters: Readonly<Record<string, string | undefined>>;
  /** The work that led here. */
  job?: Job;
  /** As things stood just before the page was read. */
  stamps?: Stamps;
}

export interface Page {
  title: string;
  content: ComponentChildren;
  /** Warnings that the page itself shows, and that the last work's report need not repeat. */
  shows?: readonly Message[];
}
