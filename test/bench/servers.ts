import { startMockAwsServers } from "../support/aws.ts";

// Runs the mock AWS servers in a separate process, so that their time and memory are not counted as gencho's.
const { dynamodb, s3 } = await startMockAwsServers();
process.send({ dynamodb, s3 });
process.on("disconnect", () => process.exit());
