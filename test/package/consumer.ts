// What a project that installs the package starts with.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

/** Without what `npm run` passes on from this checkout, such as its .npmrc's choice to install no peer dependency. */
export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local|config_legacy_peer_deps)|AWS_|LAKEHOUSE_)/.test(name),
    ),
  ),
  AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_EC2_METADATA_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
};

/** The packed package, put in `folder`. PACKAGE_FROM=git gives the last commit instead. */
export async function packageSource(folder) {
  if (process.env.PACKAGE_FROM === 'git') return `git+${pathToFileURL(process.cwd())}`;
  const packed = await promisify(execFile)('npm', ['pack', '--silent', '--pack-destination', folder], { env });
  return join(folder, packed.stdout.trim().split('\n').at(-1));
}
