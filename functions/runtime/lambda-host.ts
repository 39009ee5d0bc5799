import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { z } from "zod";
import { createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { type Message, type Translate } from "../core/localization.ts";
import { CLOUDWATCH_METRIC_NAMES, METRIC_NAMESPACE } from "./deployment.ts";
import { type JobRuntimeEnvironment } from "./job-host.ts";
import { invokeLambdaAsynchronously, isLambdaOutOfTime, type LambdaInvocationContext } from "./lambda-invocation.ts";

/**
 * How many times in a row a Lambda may invoke itself. AWS cuts off such a chain at about 16 calls. After this many, the
 * next scheduled run takes over.
 */
const MAX_SELF_INVOCATIONS = 12;

const lambdaSelfInvocationEventSchema = z.object({ resume: z.number().int() });

/**
 * The job host for one invocation of either Lambda. It provides the log, which is always in English, the metrics and
 * the deadline.
 */
export class LambdaJobRuntime implements JobRuntimeEnvironment {
  /** How many invocations in a row ran out of time before this one. It is 0 unless the Lambda invoked itself. */
  readonly resumeCount: number;
  private readonly context: LambdaInvocationContext;
  private readonly translate: Translate;
  private readonly logger: Logger;
  private readonly metrics: Metrics;

  /**
   * `deployment` tells this stack's metrics from another's. `flags` is appended to suggested commands, to point them at
   * the stack.
   */
  constructor(event: unknown, context: LambdaInvocationContext, deployment: string, flags = "") {
    this.translate = createCommandLineTranslator("en", flags);
    this.resumeCount = lambdaSelfInvocationEventSchema.safeParse(event).data?.resume ?? 0;
    this.context = context;
    this.logger = new Logger({ serviceName: "gencho" });
    this.logger.addContext(context);
    this.metrics = new Metrics({ namespace: METRIC_NAMESPACE, serviceName: deployment });
  }

  reportProgress(message: Message): void {
    this.logger.info(this.translate(message));
  }

  warn(message: Message): void {
    this.logger.warn(this.translate(message));
  }

  isOutOfTime(): boolean {
    return isLambdaOutOfTime(this.context);
  }

  addCountMetric(metric: keyof typeof CLOUDWATCH_METRIC_NAMES, value: number): void {
    this.metrics.addMetric(CLOUDWATCH_METRIC_NAMES[metric], MetricUnit.Count, value);
  }

  /** Logs the failures and publishes the metrics. If work is left, invokes the same Lambda again to resume it. */
  async finishInvocation(failures: readonly Message[], unfinished: boolean): Promise<void> {
    for (const failure of failures) this.logger.error(this.translate(failure));
    this.addCountMetric("failures", failures.length);
    this.metrics.publishStoredMetrics();
    if (!unfinished) return;
    if (this.resumeCount >= MAX_SELF_INVOCATIONS)
      return this.warn({
        en: "Work is left for the next scheduled run.",
        ja: "残りの処理は、次回の定期実行で行います。",
      });
    await invokeLambdaAsynchronously(this.context.functionName, { resume: this.resumeCount + 1 });
  }
}
