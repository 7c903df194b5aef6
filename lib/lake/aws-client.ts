// What every AWS client is made with. By default the SDK waits for a connection as long as the system does, which is
// minutes for each attempt from a subnet that has no route to the service.
import { type ClientRequestArgs, Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';

const connectSeconds = 5;

/** The SDK's own settings. */
const pool = { keepAlive: true, maxSockets: 50 };

/** The SDK's `connectionTimeout` would also count the wait for a place in the pool, and its error names no host. */
function givingUp<Agent extends HttpAgent>(agent: Agent, connected: string, seconds: number): Agent {
  const connect = agent.createConnection.bind(agent);
  agent.createConnection = (options: ClientRequestArgs, callback) => {
    const socket = connect(options, callback);
    const timer = setTimeout(() => {
      const message = `${options.host}:${options.port} did not answer within ${seconds} s`;
      socket?.destroy(Object.assign(new Error(message), { code: 'ETIMEDOUT' }));
    }, seconds * 1000).unref();
    for (const event of [connected, 'close']) socket?.once(event, () => clearTimeout(timer));
    return socket;
  };
  return agent;
}

/** As in `new S3Client(awsClientOptions())`. `awsFault` explains the errors. */
export function awsClientOptions({ maxAttempts = 6, seconds = connectSeconds } = {}) {
  return {
    maxAttempts,
    requestHandler: {
      httpAgent: givingUp(new HttpAgent(pool), 'connect', seconds),
      httpsAgent: givingUp(new HttpsAgent(pool), 'secureConnect', seconds),
    },
  };
}
