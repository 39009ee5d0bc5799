import { LaptopOffice } from "../simulation/offices/laptop.ts";
import { simulateCompany } from "../simulation/simulate.ts";
import { type Builds, MirroredFolders } from "./mirrored-folders.ts";
import { type Report } from "./report.ts";

/** The default of `npm run simulate`. */
const MAX_STEPS = 60;

interface CallOptions {
  today: string;
  /** The arguments that stand in for an answer which the clerk would type at a terminal. */
  argsWithoutTerminal?: string[];
}

/**
 * The simulation's laptop, with every command run in both builds. The simulated clerk reads only the checkout's answers,
 * so she still works when a message is reworded. Failing writes are not injected: the builds may write in any order.
 */
class MirroredLaptop extends LaptopOffice {
  declare readonly estat: { env: Record<string, string> };
  declare tariffs: string;
  declare data: string;
  private readonly folders: MirroredFolders;
  private lastDay = "";

  constructor(folders: MirroredFolders, statisticsServer: unknown) {
    super(folders.checkoutFolder, statisticsServer);
    this.folders = folders;
  }

  override async gencho(args: string[], { today, argsWithoutTerminal = [] }: CallOptions) {
    this.lastDay = today;
    const words = [...args, ...argsWithoutTerminal, ...this.listFolderOptions()];
    const { exitCode, stdout, stderr } = await this.folders.runInBoth(words, today, this.estat.env);
    return { code: exitCode, err: stderr, json: stdout === "" ? undefined : JSON.parse(stdout) };
  }

  /** Plays two simultaneous runs one after the other, since a race could end differently in each build. */
  override async twice(today: string) {
    const first = await this.gencho(["run"], { today });
    return Promise.all([first, this.gencho(["run"], { today })]);
  }

  compareLedgers(): Promise<void> {
    return this.folders.compareLedgers(this.listFolderOptions(), this.lastDay);
  }

  private listFolderOptions(): string[] {
    return ["--tariffs", this.tariffs, "--data", this.data];
  }
}

/** Plays the simulation's company for one seed through both builds. Throws where the simulation's own checks fail. */
export async function playSeededCompany(seed: number, builds: Builds, report: Report): Promise<void> {
  const failure = await simulateCompany(seed, {
    mostSteps: MAX_STEPS,
    shrinkSeconds: 0,
    tally: () => {},
    place: {
      // The other build may be an older release, which lacks the newest commands.
      features: ["laptop"],
      openOffice: (root: string, statisticsServer: unknown) =>
        new MirroredLaptop(new MirroredFolders(`Seed ${seed}`, builds, report, root), statisticsServer),
    },
    afterLastStep: (laptop: MirroredLaptop) => laptop.compareLedgers(),
  });
  if (failure) throw failure;
}
