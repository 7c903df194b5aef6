// A real Superset on loopback, with its default features, and a browser that can reach nothing else.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { freePort, listens, run, startServer } from '../../aws/rig/processes.js';
import { supersetTools } from '../../aws/rig/tools.js';
import { launch } from '../../report/browser.js';

export async function startSuperset(home: string) {
  const bin = await supersetTools();
  const config = join(home, 'superset_config.py');
  // Every chart loads at once here, which on a busy machine takes more than the default minute.
  writeFileSync(config, `SECRET_KEY = '${crypto.randomUUID()}'\nSUPERSET_WEBSERVER_TIMEOUT = 600\n`);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    SUPERSET_HOME: home,
    SUPERSET_CONFIG_PATH: config,
    SCARF_ANALYTICS: 'false',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const command = (...args: string[]) => run(join(bin, 'superset'), args, { env, cwd: home });
  const password = crypto.randomUUID();
  await command('db', 'upgrade');
  const names = ['--firstname', 'Test', '--lastname', 'Test', '--email', 'test@example.org'];
  await command('fab', 'create-admin', '--username', 'admin', '--password', password, ...names);
  await command('init');

  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const server = await startServer(
    [
      join(bin, 'gunicorn'),
      '-b',
      `127.0.0.1:${port}`,
      '--threads',
      '4',
      '--timeout',
      '300',
      'superset.app:create_app()',
    ],
    { env, cwd: home, log: join(home, 'server.log'), ready: () => listens(port) },
  );
  const browser = await launch();
  // Superset loads a chart only once it is in view.
  const page = await browser.newPage({ viewport: { width: 1400, height: 6000 }, baseURL: origin });
  page.setDefaultTimeout(300_000);
  // Its pages have a telemetry pixel built in.
  await page.route(
    (url) => url.origin !== origin,
    (route) => route.abort(),
  );
  // A browser has six connections to a server. Were they all waiting for data, the charts' scripts would time out.
  const inTurn = pLimit(2);
  await page.route(/chart\/data|explore_json/, (route) =>
    inTurn(async () => {
      await route.continue();
      await route.request().response();
    }).catch(() => undefined),
  );
  const api = async (path: string) => {
    const response = await page.request.get(`/api/v1/${path}`);
    if (!response.ok()) throw new Error(`${path} answered ${response.status()}: ${await response.text()}`);
    return (await response.json()).result;
  };
  // Posting the form, unlike typing in it, is over only once the session's cookie is set.
  const token = /id="csrf_token"[^>]*value="([^"]+)"/s.exec(await (await page.request.get('/login/')).text())?.[1];
  await page.request.post('/login/', { form: { username: 'admin', password, csrf_token: token } });
  await api('me/');

  return {
    page,
    python: (...args: string[]) => run(join(bin, 'python'), args, { env, cwd: home }),
    importBundle: (file: string) => command('import-dashboards', '--path', file, '--username', 'admin'),
    api,
    async stop() {
      await browser.close();
      await server.stop();
    },
  };
}
