import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { CreateTopicCommand, SNSClient } from "@aws-sdk/client-sns";
import { App, Stack } from "aws-cdk-lib";
import { Gencho } from "../../cdk/gencho.ts";
import { ACCOUNT, createTable, describeStack, environmentFor, REGION, settingsFor } from "./aws.ts";
import { temporaryFolder } from "./folders.ts";

export function synthesize(props) {
  const app = new App({ outdir: temporaryFolder(), context: { "aws:cdk:enable-asset-metadata": true } });
  const stack = new Stack(app, "Gencho", { env: { region: REGION } });
  new Gencho(stack, "Gencho", typeof props === "function" ? props(stack) : props);
  const { template, assembly } = app.synth().getStackByName("Gencho");
  const ofType = (type) =>
    Object.entries(template.Resources).filter(([, resource]) => resource.Type === `AWS::${type}`);
  return {
    template,
    directory: assembly.directory,
    ofType,
    propertiesOf: (type) => ofType(type).map(([, { Properties }]) => Properties),
  };
}

let deployments = 0;

/** Does with a template what CloudFormation, IAM and Lambda would, on the local servers. Given an `earlier` deployment, it is an update. */
export async function deploy(aws, { template, directory, ofType }, extraEnvironment, earlier) {
  const suffix = earlier?.suffix ?? ++deployments;
  const toCreate = (type) => (earlier ? [] : ofType(type));
  const nameOf = (id) => `${id.toLowerCase()}-${suffix}`;
  const arnOf = (id) => {
    const service = template.Resources[id].Type.split("::")[1].toLowerCase();
    const kind = { dynamodb: "table/", lambda: "function:" }[service] ?? "";
    return service === "s3"
      ? `arn:aws:s3:::${nameOf(id)}`
      : `arn:aws:${service}:${REGION}:${ACCOUNT}:${kind}${nameOf(id)}`;
  };
  const pseudo = { "AWS::Partition": "aws", "AWS::AccountId": ACCOUNT, "AWS::StackId": "stack" };
  const resolve = (value) => {
    if (pseudo[value.Ref]) return pseudo[value.Ref];
    if (value.Ref)
      return template.Resources[value.Ref].Type === "AWS::SNS::Topic" ? arnOf(value.Ref) : nameOf(value.Ref);
    if (value["Fn::GetAtt"]) return value["Fn::GetAtt"][1] === "Arn" ? arnOf(value["Fn::GetAtt"][0]) : "site.example";
    return value["Fn::Join"] ? value["Fn::Join"][1].map(resolve).join(value["Fn::Join"][0]) : value;
  };

  for (const [
    id,
    {
      Properties: { KeySchema, AttributeDefinitions, BillingMode },
    },
  ] of toCreate("DynamoDB::Table")) {
    await createTable(aws.dynamodb, nameOf(id), { KeySchema, AttributeDefinitions, BillingMode });
  }
  for (const [id] of toCreate("S3::Bucket")) await aws.createBucket(nameOf(id));
  for (const [id] of toCreate("SNS::Topic"))
    await new SNSClient(settingsFor(aws.s3Url)).send(new CreateTopicCommand({ Name: nameOf(id) }));

  const permits = (policies, { action, resource = "stack" }) =>
    policies
      .flatMap(([, { Properties }]) => Properties.PolicyDocument.Statement)
      .some(({ Action, Resource }) => {
        const matches = (pattern) =>
          pattern.endsWith("*") ? resource.startsWith(pattern.slice(0, -1)) : resource === pattern;
        return [Action].flat().includes(action) && [Resource].flat().map(resolve).some(matches);
      });
  const policiesOf = (role) =>
    ofType("IAM::Policy").filter(([, { Properties }]) => Properties.Roles.some(({ Ref }) => Ref === role));
  const allows = (role, call) => permits(policiesOf(role), call);
  const functionOf = (job) => ofType("Lambda::Function").find(([id]) => id.toLowerCase().startsWith(`gencho${job}`));

  function start(job, event, { now = "2026-12-20T00:40:00Z", checksInTime } = {}) {
    const [id, { Properties, Metadata }] = functionOf(job);
    const variables = Object.entries(Properties.Environment.Variables).map(([name, value]) => [name, resolve(value)]);
    const bundle = join(directory, Metadata["aws:asset:path"], Properties.Handler.replace(".handler", ".mjs"));
    return fork(
      "test/support/lambda-runtime.ts",
      [JSON.stringify({ bundle, event, functionName: nameOf(id), now, checksInTime })],
      {
        env: {
          ...Object.fromEntries(variables),
          ...environmentFor(aws.url),
          ...extraEnvironment,
          TZ: "UTC",
          NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE,
        },
        execArgv: [],
        silent: true,
      },
    );
  }

  /** Fails on any AWS call that the function's role does not allow. */
  async function invoke(job, event, options) {
    const first = aws.calls.length;
    const child = start(job, event, options);
    const outcomes = [];
    child.on("message", (message) => outcomes.push(message));
    const [out, err] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    if (outcomes.length === 0) throw new Error(`${job} crashed: ${err.slice(-1500)}`);
    const calls = aws.calls.slice(first);
    const denied = calls.find((call) => !allows(functionOf(job)[1].Properties.Role["Fn::GetAtt"][0], call));
    if (denied) throw new Error(`${job} may not ${denied.action} on ${denied.resource}`);
    const logs = (out + err)
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    const inputsOf = (service) => calls.filter((call) => call.service === service).map(({ input }) => input);
    return {
      ...outcomes[0],
      calls,
      logs,
      metrics: logs.find((line) => line._aws),
      messages: inputsOf("sns"),
      resumes: inputsOf("lambda"),
    };
  }

  const outputs = Object.values(template.Outputs).map(({ Description, Value }) => [Description, resolve(Value)]);
  return {
    start,
    invoke,
    allows: (job, call) => allows(functionOf(job)[1].Properties.Role["Fn::GetAtt"][0], call),
    allowsOperator: (call) => permits(ofType("IAM::ManagedPolicy"), call),
    suffix,
    description: describeStack(outputs),
    ...Object.fromEntries(outputs.map(([description, value]) => [description.replace("gencho ", ""), value])),
  };
}
