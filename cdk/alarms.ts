import { Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  type AlarmProps,
  ComparisonOperator,
  MathExpression,
  Metric,
  Stats,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { type IFunction } from "aws-cdk-lib/aws-lambda";
import { type ITopic } from "aws-cdk-lib/aws-sns";
import { type IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { type Language, type Words } from "../functions/core/language.ts";
import { METRIC_NAMESPACE, METRICS } from "../functions/runtime/deployment.ts";

export interface AlarmsProps {
  deployment: string;
  language: Language;
  topic: ITopic;
  adjust: IFunction;
  publish: IFunction;
  failures: IQueue;
}

const ANY = { threshold: 0, comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD };
const NONE = { threshold: 1, comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD };

/** Each alarm says what it means for customers, and what to do. */
export class Alarms extends Construct {
  constructor(scope: Construct, id: string, { deployment, language, topic, adjust, publish, failures }: AlarmsProps) {
    super(scope, id);
    const { stackName, account } = Stack.of(this);
    const status = `gencho status --stack ${stackName}`;
    const metric = (name: keyof typeof METRICS, statistic: string, period: Duration): Metric =>
      new Metric({
        namespace: METRIC_NAMESPACE,
        metricName: METRICS[name],
        dimensionsMap: { service: deployment },
        statistic,
        period,
      });
    const alarm = (
      name: string,
      description: Words,
      props: Omit<AlarmProps, "evaluationPeriods"> & Partial<AlarmProps>,
    ): void => {
      const made = new Alarm(this, name, { evaluationPeriods: 1, ...props, alarmDescription: description[language] });
      made.addAlarmAction(new SnsAction(topic));
      made.addOkAction(new SnsAction(topic));
    };

    const period = Duration.minutes(5);
    const hour = Duration.hours(1);
    alarm(
      "RunFailed",
      {
        en: `A run failed. Customers still see correct prices, but a new month may be missing in some areas. Read the functions' logs, and "${status}".`,
        ja: `自動実行が失敗しました。お客さまには正しい料金が表示されていますが、新しい月が未掲載の区域があるかもしれません。「${status}」で状況を確認し、システムのご担当者にログの確認を依頼してください。`,
      },
      {
        metric: new MathExpression({
          expression: "FILL(reported, 0) + FILL(adjust, 0) + FILL(publish, 0) + FILL(abandoned, 0)",
          label: "Failures",
          period,
          usingMetrics: {
            reported: metric("failures", Stats.SUM, period),
            adjust: adjust.metricErrors(),
            publish: publish.metricErrors(),
            abandoned: failures.metricNumberOfMessagesSent(),
          },
        }),
        ...ANY,
        // An error bears the time that its call began, up to 15 minutes back, and an idle queue's metric comes as late.
        evaluationPeriods: 9,
        datapointsToAlarm: 1,
        treatMissingData: TreatMissingData.NOT_BREACHING,
      },
    );
    alarm(
      "SourceUnreadable",
      {
        en: "e-Stat has been unreadable for a day. Customers get no new month until it is back. The adjust log says why. On release day, download the file by hand and put it in the inbox.",
        ja: "e-Statから貿易統計を取得できない状態が、1日続いています。このままでは、お客さまに新しい月の料金をお知らせできません。公表日には、ファイルを手動でダウンロードして取り込んでください。",
      },
      {
        metric: metric("sourceRead", Stats.MAXIMUM, Duration.days(1)),
        ...NONE,
        treatMissingData: TreatMissingData.NOT_BREACHING,
      },
    );
    alarm(
      "NoRun",
      {
        en: "No run has ended for a day. Customers get no new month. Check that the schedule is enabled, and read the functions' logs.",
        ja: "自動実行が、1日以上完了していません。このままでは、お客さまに新しい月の料金をお知らせできません。システムのご担当者に、定期実行の設定とログの確認を依頼してください。",
      },
      {
        // While an alarm finds an older point, it ignores missing ones. So the hours with no run are filled with 0.
        metric: new MathExpression({
          expression: "FILL(runs, 0)",
          label: "Runs",
          period: hour,
          usingMetrics: { runs: metric("runs", Stats.SUM, hour) },
        }),
        evaluationPeriods: 24,
        ...NONE,
        treatMissingData: TreatMissingData.BREACHING,
      },
    );
    alarm(
      "MonthOverdue",
      {
        en: `It is the 5th or later, and customers in at least one area cannot see next month's prices. "${status}" says where and why.`,
        ja: `5日を過ぎましたが、お客さまが翌月検針分の料金を見られない区域があります。「${status}」で、区域と理由を確認してください。`,
      },
      {
        metric: metric("overdueAreas", Stats.MAXIMUM, period),
        ...ANY,
        // The last run's word stands until the next run.
        treatMissingData: TreatMissingData.IGNORE,
      },
    );

    // The topic's TLS-only policy replaces the default one, which would have let alarms through.
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": account } },
      }),
    );
  }
}
