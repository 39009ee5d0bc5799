import { spawnSync } from "node:child_process";
import { chmodSync, statSync } from "node:fs";
import { join } from "node:path";
import { CompositeEngine, TemplateContent } from "@aws/cloudformation-validate";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import { Table } from "aws-cdk-lib/aws-dynamodb";
import { expect, test } from "vitest";
import { synthesizeGenchoStack } from "../support/deployment.ts";
import { createTemporaryFolder, listFilesRecursively, readJsonFile } from "../support/folders.ts";
import { createTestCompany } from "../support/gencho.ts";

const synthesizedStack = synthesizeGenchoStack({ tariffs: "tariffs", email: "ryokin@example.jp" });

const getRunOnDeploymentResource = ({ Resources }) => Resources.GenchoRunOnDeployment6560887A;

test("the template is valid", () => {
  const engine = new CompositeEngine();
  const listTemplateErrors = (template) =>
    engine
      .validateTemplate(new TemplateContent(JSON.stringify(template)))
      .diagnostics.filter(({ severity }) => /error|fatal/i.test(severity));
  expect(listTemplateErrors(synthesizedStack.template)).toEqual([]);
  expect(
    listTemplateErrors(JSON.parse(JSON.stringify(synthesizedStack.template).replace("PAY_PER_REQUEST", "FREE"))),
  ).not.toEqual([]);
  engine.free();
});

test("CloudFront keeps its logical ids, has the region in each name, and caches for a day at most", () => {
  const ids = ["Distribution", "OriginAccessControl", "ResponseHeadersPolicy"].map(
    (type) => synthesizedStack.ofType(`CloudFront::${type}`)[0][0],
  );
  expect(ids).toEqual([
    "GenchoWebsiteDistribution539F264A",
    "GenchoWebsiteDistributionOrigin1S3OriginAccessControl26B1B418",
    "GenchoWebsiteHeaders7049D07F",
  ]);
  for (const type of ["OriginAccessControl", "ResponseHeadersPolicy", "CachePolicy", "Function"]) {
    const [properties] = synthesizedStack.propertiesOf(`CloudFront::${type}`);
    expect(properties.Name ?? properties[`${type}Config`].Name).toMatch(/^(?=.*ap-northeast-1).{1,64}$/);
  }
  expect(synthesizedStack.propertiesOf("CloudFront::CachePolicy")[0].CachePolicyConfig.MaxTTL).toBe(86_400);
  expect(Object.values(synthesizedStack.template.Outputs)).toContainEqual({
    Description: "gencho distributionId",
    Value: { Ref: ids[0] },
  });
});

test("a deployment ends by starting a run", () => {
  const run = getRunOnDeploymentResource(synthesizedStack.template);
  const digest = Object.values(synthesizedStack.template.Outputs).find(
    ({ Description }) => Description === "gencho tariffs",
  ).Value;
  for (const call of [run.Properties.Create, run.Properties.Update])
    expect(JSON.stringify(call)).toMatch(new RegExp(`GenchoAdjust.*Event.*${digest}`));
  const needed = ["CloudFront::Distribution", "Lambda::EventInvokeConfig", "CloudWatch::Alarm"]
    .flatMap(synthesizedStack.ofType)
    .map(([id]) => id);
  expect(run.DependsOn).toEqual(expect.arrayContaining(needed));
});

test("the failure alarm covers more than half an hour, and the alarm for no runs covers a day in short periods", () => {
  const [failureAlarm, , noRunsAlarm] = synthesizedStack.propertiesOf("CloudWatch::Alarm");
  const calculateWindowMinutes = ({ EvaluationPeriods, Metrics }) =>
    (EvaluationPeriods * Metrics[1].MetricStat.Period) / 60;
  expect([
    calculateWindowMinutes(failureAlarm),
    failureAlarm.DatapointsToAlarm,
    calculateWindowMinutes(noRunsAlarm),
    noRunsAlarm.Metrics[0].Expression,
  ]).toEqual([45, 1, 24 * 60, "FILL(runs, 0)"]);
});

test("a tariff file that only its owner may read is shipped readable", () => {
  const company = createTestCompany();
  chmodSync(join(company.tariffs, "areas/north.yaml"), 0o600);
  const { directory } = synthesizeGenchoStack({ tariffs: company.tariffs, email: "ryokin@example.jp" });
  const shipped = listFilesRecursively(directory).filter((path) => path.endsWith("north.yaml"));
  expect(shipped.map((path) => statSync(join(directory, path)).mode & 0o777)).toEqual([0o644]);
});

test("the operator's policy reaches the inbox and the outbox, and deletes nothing", () => {
  const [{ PolicyDocument }] = synthesizedStack.propertiesOf("IAM::ManagedPolicy");
  const listAllowedActions = (resourceText) =>
    PolicyDocument.Statement.filter(({ Resource }) => JSON.stringify(Resource).includes(resourceText)).flatMap(
      ({ Action }) => Action,
    );
  expect([listAllowedActions("/inbox/*"), listAllowedActions("/outbox/*"), listAllowedActions("StackId")]).toEqual([
    ["s3:GetObject", "s3:PutObject"],
    ["s3:GetObject"],
    ["cloudformation:DescribeStacks"],
  ]);
  expect(listAllowedActions("").filter((action) => /Delete|\*/.test(action))).toEqual([]);
});

test("the app synthesizes with no credentials, and cdk-nag finds nothing", () => {
  const out = createTemporaryFolder();
  const { status, stderr } = spawnSync(process.execPath, ["cdk/app.ts"], {
    env: { CDK_OUTDIR: out, AWS_EC2_METADATA_DISABLED: "true" },
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/sample tariffs.*\n.*reach nobody/)]);
  expect(readJsonFile(out, "manifest.json").artifacts.Gencho.properties.terminationProtection).toBe(true);
  expect(readJsonFile(out, "manifest.json").artifacts.Gencho.environment).toMatch(/ap-northeast-1$/);
  expect(
    readJsonFile(out, "validation-report.json")
      .pluginReports.filter(({ pluginName }) => /AwsSolutions/.test(pluginName))
      .flatMap(({ violations }) => violations),
  ).toEqual([]);
});

test("broken tariffs stop the synth", () => {
  expect(() => synthesizeGenchoStack({ tariffs: createTestCompany({ north: "name: 北" }).tariffs })).toThrow(
    /north\.yaml:1: versions is missing/,
  );
});

test("the table and the buckets keep the logical ids of 1.0.0, and the table is always retained", () => {
  const stateful = [...synthesizedStack.ofType("DynamoDB::Table"), ...synthesizedStack.ofType("S3::Bucket")];
  expect(
    stateful.map(([id, { DeletionPolicy, UpdateReplacePolicy }]) => `${id} ${DeletionPolicy} ${UpdateReplacePolicy}`),
  ).toEqual([
    "GenchoStorageLedgerA5B4A311 Retain Retain",
    "GenchoStoragePrivate2FFB9391 RetainExceptOnCreate Retain",
    "GenchoStorageSite568AD129 RetainExceptOnCreate Retain",
  ]);
  expect(synthesizedStack.propertiesOf("DynamoDB::Table")).toMatchObject([
    {
      BillingMode: "PAY_PER_REQUEST",
      DeletionProtectionEnabled: true,
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
    },
  ]);
  const bucket = {
    VersioningConfiguration: { Status: "Enabled" },
    PublicAccessBlockConfiguration: { RestrictPublicBuckets: true },
  };
  expect(synthesizedStack.propertiesOf("S3::Bucket")).toMatchObject([bucket, bucket]);
});

test("the resources have no circular dependency", () => {
  const { Resources } = synthesizedStack.template;
  const listDependencies = (id) =>
    Object.keys(Resources).filter((other) => other !== id && JSON.stringify(Resources[id]).includes(`"${other}"`));
  const created = new Set();
  for (const _ of Object.keys(Resources)) {
    for (const id of Object.keys(Resources))
      if (!created.has(id) && listDependencies(id).every((other) => created.has(other))) created.add(id);
  }
  expect([...created].sort()).toEqual(Object.keys(Resources).sort());
});

test("the schedule and the inbox start adjust, publish follows it, and failures are kept", () => {
  const buildArnMatcher = (name) => ({ "Fn::GetAtt": [expect.stringMatching(`^Gencho${name}`), "Arn"] });
  expect(synthesizedStack.propertiesOf("Scheduler::Schedule")).toMatchObject([
    {
      ScheduleExpression: "cron(40 9,12,17 * * ? *)",
      ScheduleExpressionTimezone: "Asia/Tokyo",
      State: "ENABLED",
      Target: { Arn: buildArnMatcher("Adjust") },
    },
  ]);
  const inbox = Object.values(synthesizedStack.template.Resources).find(
    ({ Type }) => Type === "Custom::S3BucketNotifications",
  );
  expect(inbox.Properties.NotificationConfiguration.LambdaFunctionConfigurations).toMatchObject([
    { Filter: { Key: { FilterRules: [{ Value: "inbox/" }] } }, LambdaFunctionArn: buildArnMatcher("Adjust") },
  ]);
  const OnFailure = { Destination: buildArnMatcher("Failures") };
  expect(
    synthesizedStack.propertiesOf("Lambda::EventInvokeConfig").map(({ DestinationConfig }) => DestinationConfig),
  ).toEqual([{ OnFailure }, { OnFailure, OnSuccess: { Destination: buildArnMatcher("Publish") } }]);
  const job = { Runtime: "nodejs24.x", Architectures: ["arm64"], LoggingConfig: { LogFormat: "JSON" } };
  expect(
    synthesizedStack.propertiesOf("Lambda::Function").filter(({ Environment }) => Environment?.Variables.TABLE_NAME),
  ).toMatchObject([job, job]);
});

test("no role may delete or overwrite in bulk", () => {
  const actions = synthesizedStack
    .propertiesOf("IAM::Policy")
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement.flatMap(({ Action }) => Action));
  expect(actions).toContain("dynamodb:PutItem");
  expect(actions.filter((action) => /Delete|BatchWrite|Update|PartiQL|\*/.test(action))).toEqual([]);
});

test("a lack of runs raises an alarm, and every alarm says what it means for customers and is e-mailed", () => {
  const alarms = synthesizedStack.propertiesOf("CloudWatch::Alarm");
  expect(alarms.map(({ MetricName = "sum", TreatMissingData }) => `${MetricName} ${TreatMissingData}`)).toEqual([
    "sum notBreaching",
    "SourceRead notBreaching",
    "sum breaching",
    "OverdueAreas ignore",
    "WrongPrices ignore",
  ]);
  for (const alarm of alarms)
    expect(alarm).toMatchObject({
      AlarmDescription: expect.stringMatching(/customers/i),
      AlarmActions: [expect.anything()],
      OKActions: alarm.AlarmActions,
    });
  expect(JSON.stringify(synthesizedStack.propertiesOf("SNS::TopicPolicy"))).toContain("cloudwatch.amazonaws.com");
  expect(synthesizedStack.propertiesOf("SNS::Subscription")).toMatchObject([{ Endpoint: "ryokin@example.jp" }]);
});

test("CloudFront gives folders their index, and lets the site be embedded", () => {
  const handler = new Function(
    `${synthesizedStack.propertiesOf("CloudFront::Function")[0].FunctionCode}; return handler`,
  )();
  const routeRequest = (uri) =>
    [handler({ request: { uri } })].map((answer) => answer.uri ?? `→ ${answer.headers.location.value}`)[0];
  expect(["/", "/ozora/2024-11/", "/ozora", "/widget.js", "//other"].map(routeRequest)).toEqual([
    "/index.html",
    "/ozora/2024-11/index.html",
    "→ /ozora/",
    "/widget.js",
    "//other",
  ]);
  const [{ ResponseHeadersPolicyConfig: headers }] = synthesizedStack.propertiesOf("CloudFront::ResponseHeadersPolicy");
  expect(headers.CorsConfig.AccessControlAllowOrigins.Items).toEqual(["*"]);
  expect(JSON.stringify(headers)).not.toMatch(/FrameOptions|frame-ancestors/);
  expect(synthesizedStack.propertiesOf("CloudFront::Distribution")[0].DistributionConfig).toMatchObject({
    PriceClass: "PriceClass_200",
    CustomErrorResponses: [403, 404].map((ErrorCode) => ({
      ErrorCode,
      ResponseCode: 404,
      ResponsePagePath: "/404.html",
    })),
  });
});

test("a custom domain, a pause and a restored table can be configured", () => {
  const { propertiesOf, template } = synthesizeGenchoStack((scope) => ({
    tariffs: createTestCompany().tariffs,
    paused: true,
    table: Table.fromTableName(scope, "Restored", "restored"),
    domain: {
      name: "ryokin.example.jp",
      certificate: Certificate.fromCertificateArn(scope, "Tls", "arn:aws:acm:us-east-1:000000000000:certificate/x"),
    },
  }));
  expect(propertiesOf("CloudFront::Distribution")[0].DistributionConfig.Aliases).toEqual(["ryokin.example.jp"]);
  expect(propertiesOf("Lambda::Function")[0].Environment.Variables).toMatchObject({
    SITE_URL: "https://ryokin.example.jp/",
    TABLE_NAME: "restored",
  });
  expect([propertiesOf("Scheduler::Schedule")[0].State, propertiesOf("DynamoDB::Table")]).toEqual(["DISABLED", []]);
  expect(JSON.stringify(getRunOnDeploymentResource(template))).not.toMatch(/InvocationType\W+Event/);
});
