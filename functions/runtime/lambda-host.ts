import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { z } from "zod";
import { sayIn } from "../core/command-voice.ts";
import { type Message, type Say } from "../core/language.ts";
import { CLIENT_SETTINGS } from "./aws.ts";
import { METRIC_NAMESPACE, METRICS } from "./deployment.ts";
import { type JobHost } from "./job-host.ts";

export type Context = import("aws-lambda").Context;

/** Time to finish the areas that are under way, and to write the site's index. */
const MARGIN_MS = 120_000;
/** Lambda cuts a chain of calls off at about 16. Past this, the next scheduled run takes over. */
const MAX_ROUNDS = 12;

const resumptionSchema = z.object({ resume: z.number().int() });

/** One call of either function: its log, which is always English, its metrics and its deadline. */
export class LambdaHost implements JobHost {
  /** 0, unless an earlier call ran out of time and started this one. */
  readonly round: number;
  private readonly context: Context;
  private readonly say: Say;
  private readonly logger: Logger;
  private readonly metrics: Metrics;

  /** `deployment` tells this stack's metrics from another's, and `flags` point a suggested command at the stack. */
  constructor(event: unknown, context: Context, deployment: string, flags = "") {
    this.say = sayIn("en", flags);
    this.round = resumptionSchema.safeParse(event).data?.resume ?? 0;
    this.context = context;
    this.logger = new Logger({ serviceName: "gencho" });
    this.logger.addContext(context);
    this.metrics = new Metrics({ namespace: METRIC_NAMESPACE, serviceName: deployment });
  }

  progress(message: Message): void {
    this.logger.info(this.say(message));
  }

  warn(message: Message): void {
    this.logger.warn(this.say(message));
  }

  outOfTime(): boolean {
    return this.context.getRemainingTimeInMillis() < MARGIN_MS;
  }

  count(metric: keyof typeof METRICS, value: number): void {
    this.metrics.addMetric(METRICS[metric], MetricUnit.Count, value);
  }

  /** Reports the outcome, and has the function called again if work is left. */
  async finish(failures: readonly Message[], unfinished: boolean): Promise<void> {
    for (const failure of failures) this.logger.error(this.say(failure));
    this.count("failures", failures.length);
    this.metrics.publishStoredMetrics();
    if (!unfinished) return;
    if (this.round >= MAX_ROUNDS)
      return this.warn({
        en: "Work is left for the next scheduled run.",
        ja: "残りの処理は、次回の定期実行で行います。",
      });
    const client = new LambdaClient(CLIENT_SETTINGS);
    const Payload = JSON.stringify({ resume: this.round + 1 });
    await client.send(new InvokeCommand({ FunctionName: this.context.functionName, InvocationType: "Event", Payload }));
    client.destroy();
  }
}
