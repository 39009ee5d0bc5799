import { type ComponentChildren } from "preact";
import { ResultCache } from "../core/cache.ts";
import { keepUntranslated, type Message, type Translate } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateDataFingerprint, calculateSha256, type InputFile } from "../input/file.ts";
import { type StatisticsSources } from "../operations/run.ts";
import { readPreferences, savePreferences } from "../operations/storage/preferences.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type JobHost, SILENT_JOB_HOST } from "../runtime/job-host.ts";
import { type FormSubmission } from "./form-submission.ts";
import { type FormActionResult, type FormJob, FormJobQueue, SizeLimitedMap } from "./jobs.ts";

// The state that the desk (the clerk's local web app) holds between requests, and the types that its pages and actions
// share.

/** What the desk needs from the program that starts it. */
export interface DeskServerOptions {
  /** Creates a workspace. It is called again for each request, because the day may have changed. */
  createWorkspace(): Omit<Workspace, "now">;
  now(): Date;
  /**
   * Formats a message for the engineer as the command line would, with the flags that find this desk's tariffs and
   * ledger.
   */
  formatForEngineer: Translate;
  /** The name that forms suggest as the author of a change, if no name has been saved. */
  operator: string;
  /** The folder in which the last name used is saved. Without it, the name is not saved. */
  preferencesFolder?: string;
  /** How to reach the sites from which statistics are fetched. */
  sources: StatisticsSources;
  userFolders?: UserFolders;
  port?: number;
}

/** The folders of the user who is signed in to the computer. */
export interface UserFolders {
  /** The folders that OneDrive copies to the cloud. */
  synced: readonly string[];
  /** The folders that contain the user's documents. They are searched for earlier gencho projects. */
  homes: readonly string[];
}

const MAX_STORED_UPLOADS = 8;
const MAX_STORED_ENGINEER_REPORTS = 500;

/**
 * Holds all that the desk remembers between requests. Prices and decisions are not here: they are only in the ledger.
 */
export class DeskSession {
  readonly options: DeskServerOptions;
  readonly jobs = new FormJobQueue();
  /** Messages worded for the command line, by id. The clerk downloads one to pass it on to an engineer. */
  readonly engineerReports = new SizeLimitedMap<string>(MAX_STORED_ENGINEER_REPORTS);
  /** The name of the person at the desk, which forms suggest and the ledger records. */
  operator: string;
  private readonly resultCache = new ResultCache();
  /** The files that the clerk has chosen, which wait in memory until she confirms their plan. */
  private readonly uploads = new SizeLimitedMap<InputFile>(MAX_STORED_UPLOADS);

  constructor(options: DeskServerOptions) {
    this.options = options;
    this.operator = readPreferences(options.preferencesFolder).operator ?? options.operator;
  }

  /**
   * Saves the operator's name for the desk's next start. A failure is ignored, so that this convenience cannot fail
   * finished work.
   */
  async saveOperatorName(): Promise<void> {
    const {
      operator,
      options: { preferencesFolder },
    } = this;
    const savedOperator = readPreferences(preferencesFolder).operator ?? this.options.operator;
    if (preferencesFolder && operator !== savedOperator)
      await savePreferences(preferencesFolder, { operator }).catch(() => undefined);
  }

  /**
   * Creates the workspace for one request. The default host discards progress messages and warnings, because a page
   * finds and shows its own warnings.
   */
  createWorkspace(host: JobHost = SILENT_JOB_HOST): Workspace {
    const workspace = this.options.createWorkspace();
    const folders = { ...workspace.folders, cache: this.resultCache };
    const findUpload = (id: string): InputFile => this.requireUpload(id);
    return { ...workspace, folders, host, now: this.options.now, person: this.operator, findUpload };
  }

  /** Gives a workspace for the person whom a form names, and remembers the name for the next form. */
  signWorkspace(workspace: Workspace, form: FormSubmission): Workspace {
    this.operator = form.requireText("by");
    return { ...workspace, person: this.operator };
  }

  /** Stores an upload in memory, and returns the id by which a request or a page refers to it. */
  storeUpload(file: InputFile): string {
    const id = calculateDataFingerprint([file.name, calculateSha256(file.bytes)]);
    this.uploads.set(id, file);
    return id;
  }

  /** Stores a message as the command line would word it, and returns the id under which it can be downloaded. */
  storeEngineerReport(message: Message): string {
    const text = this.options.formatForEngineer(message);
    const id = calculateSha256(text).slice(0, 16);
    this.engineerReports.set(id, text);
    return id;
  }

  /** Returns a stored upload. Throws if it is no longer stored, as after a restart. */
  requireUpload(id: string | undefined): InputFile {
    const upload = this.uploads.get(id ?? "");
    if (!upload) throw new Refusal(keepUntranslated("選んだファイルが残っていません。もう一度、選び直してください。"));
    return upload;
  }
}

/** What the desk does when one kind of form is submitted. */
export interface DeskFormAction {
  /** The heading of the progress page while the action is running. */
  title: string;
  /** The largest request that this action accepts, in place of the default upload limit. */
  maxBytes?: number;
  perform(form: FormSubmission, workspace: Workspace, desk: DeskSession): Promise<FormActionResult>;
}

/** One request for a page of the desk, with all that is needed to render the page. */
export interface PageRequest {
  desk: DeskSession;
  workspace: Workspace;
  /** The page's path and query, without the `done` parameter that identifies the last job. */
  currentUrl: string;
  /** The route's parameters and the query's parameters together. */
  parameters: Readonly<Record<string, string | undefined>>;
  /** The job that redirected to this page. Its result is shown at the top. */
  job?: FormJob;
}

/** The title and body of one page of the desk, without the menu and the rest of the shared layout. */
export interface DeskPage {
  title: string;
  content: ComponentChildren;
  /** Warnings that the page itself shows, which the report of the last job therefore leaves out. */
  shownWarnings?: readonly Message[];
  /** True for the page that shows the tasks in full. Any other page reminds of them after a change. */
  showsTasks?: boolean;
}
