import { startServers } from "../support/aws.ts";

// A process of their own, so that the servers' time and memory are not counted as gencho's.
const { dynamodb, s3 } = await startServers();
process.send({ dynamodb, s3 });
process.on("disconnect", () => process.exit());
