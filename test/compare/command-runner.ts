import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";

export interface CommandRequest {
  args: string[];
  /** The working directory. */
  folder: string;
  /** The day that the clock shows, as YYYY-MM-DD. */
  today: string;
  env: Record<string, string>;
}

export interface CommandResult {
  exitCode: number;
  stdout: string;
  stderr: string;
}

/** Runs the `gencho` command of one build, one call at a time, in a child process. */
export class CommandRunner {
  readonly packageFolder: string;
  private readonly worker: ChildProcess;

  constructor(packageFolder: string) {
    this.packageFolder = packageFolder;
    this.worker = fork(join(import.meta.dirname, "command-worker.ts"), [packageFolder], {
      // The worker inherits no account, proxy, language or user name from this computer.
      env: { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: "true", GENCHO_LANG: "en", TZ: "UTC", USER: "clerk" },
      execArgv: [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
  }

  run(request: CommandRequest): Promise<CommandResult> {
    return new Promise((resolve, reject) => {
      const reportCrash = (): void =>
        reject(new Error(`The build in ${this.packageFolder} crashed in: gencho ${request.args.join(" ")}`));
      this.worker.once("exit", reportCrash);
      this.worker.once("message", (result: CommandResult) => {
        this.worker.off("exit", reportCrash);
        resolve(result);
      });
      this.worker.send(request, (error) => error && reportCrash());
    });
  }

  stop(): void {
    this.worker.kill();
  }
}
