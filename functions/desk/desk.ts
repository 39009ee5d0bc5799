import { type ComponentChildren } from "preact";
import { ResultCache } from "../core/cache.ts";
import { keepUntranslated, type Message } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { calculateDataFingerprint, calculateSha256, type InputFile } from "../input/file.ts";
import { type Permission } from "../operations/permissions.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type JobRuntimeEnvironment, SILENT_JOB_RUNTIME } from "../runtime/job-host.ts";
import { type FormSubmission } from "./form-submission.ts";
import { type FormActionResult, type FormJob } from "./jobs.ts";
import { type DeskPlatform } from "./platform.ts";

// The desk is the web app of the clerk and her manager. This file has what its pages and actions share.

/** One running desk. Its memory holds only a cache, so that any process can answer any request. */
export class Desk {
  readonly platform: DeskPlatform;
  private readonly resultCache = new ResultCache();

  constructor(platform: DeskPlatform) {
    this.platform = platform;
  }

  /**
   * Creates the workspace for one request or job. The default host discards progress messages and warnings, because a
   * page finds and shows its own warnings.
   */
  createWorkspace(userName: string | undefined, host: JobRuntimeEnvironment = SILENT_JOB_RUNTIME): Workspace {
    const workspace = this.platform.createWorkspace();
    return {
      ...workspace,
      folders: { ...workspace.folders, cache: this.resultCache },
      host,
      person: userName ?? workspace.person,
      findUpload: (id) => this.requireUpload(id),
    };
  }

  /** Gives the time in milliseconds since 1970. */
  readClock(): number {
    return this.platform.createWorkspace().now().getTime();
  }

  /** Stores an upload, and returns the id by which a request or a page refers to it. */
  async storeUpload(file: InputFile): Promise<string> {
    const id = calculateFileId(file);
    await this.platform.files.save(`uploads/${id}`, file);
    return id;
  }

  /** Returns a stored upload. Throws if it is no longer stored. */
  async requireUpload(id: string): Promise<InputFile> {
    const upload = await this.platform.files.find(`uploads/${id}`);
    if (!upload) throw new Refusal(keepUntranslated("選んだファイルが残っていません。もう一度、選び直してください。"));
    return upload;
  }

  /** Stores a file that gencho has made, and returns the id by which it is downloaded. */
  async storeDownload(file: InputFile): Promise<string> {
    const id = calculateFileId(file);
    await this.platform.files.save(`downloads/${id}`, file);
    return id;
  }
}

export function calculateFileId({ name, bytes }: InputFile): string {
  return calculateDataFingerprint([name, calculateSha256(bytes)]);
}

/** Gives the workspace in which a form's change is made. On a laptop, the form has the name of the person at work. */
export function addFormAuthorToWorkspace(workspace: Workspace, form: FormSubmission): Workspace {
  return workspace.people ? workspace : { ...workspace, person: form.requireText("by") };
}

/** What the desk does when one kind of form is submitted. */
export interface DeskFormAction {
  /** The heading of the progress page while the action is running. */
  title: string;
  permission: Permission;
  /** True where the action does not write to the ledger, and so need not wait for other jobs. */
  readsOnly?: boolean;
  /** The largest request that this action accepts, in place of the default upload limit. */
  maxBytes?: number;
  perform(form: FormSubmission, workspace: Workspace, desk: Desk): Promise<FormActionResult>;
  /** Throws if the file that `perform` made has been overtaken, and must no longer be sent. */
  beforeDownload?(workspace: Workspace, receipt: string): Promise<void>;
  /** Records a step as done, once the whole of the file that `perform` made for it has been sent. */
  afterDownload?(workspace: Workspace, receipt: string, file: InputFile): Promise<void>;
}

/** One request for a page of the desk, with all that is needed to render the page. */
export interface PageRequest {
  desk: Desk;
  workspace: Workspace;
  /** The page's path and query, without the parameters `done` and `attempt`, which identify earlier jobs. */
  currentUrl: string;
  /** The route's parameters and the query's parameters together. */
  parameters: Readonly<Record<string, string | undefined>>;
  /** The job that redirected to this page. Its result is shown at the top. */
  job?: FormJob;
  /** The form that the person had filled in, where she has come to its plan or gone back to it unconfirmed. */
  unconfirmedJob?: FormJob;
  /** On a page that shows a plan: the attempt that the plan belongs to. */
  planAttemptId?: string;
  /** Collects the page's messages as the command line words them. The clerk downloads one to pass it to an engineer. */
  engineerReports: InputFile[];
}

/** The title and body of one page of the desk, without the menu and the rest of the shared layout. */
export interface DeskPage {
  title: string;
  content: ComponentChildren;
  /** Warnings that the page itself shows, which the report of the last job therefore leaves out. */
  shownWarnings?: readonly Message[];
  /** True for a page that shows its tasks in full. Any other page reminds of them after a change. */
  showsTasks?: boolean;
}
