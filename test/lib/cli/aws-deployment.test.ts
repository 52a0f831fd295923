import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { readDeployment } from '../../../lib/cli/api/aws-deployment.ts';
import { explain } from '../../../lib/cli/errors.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { runCli } from '../../support/running-cirrata.ts';
import { resolveValue } from '../../support/stack/deployed-values.ts';
import { readTemplate } from '../../support/synthesized-template.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const template = readTemplate();
/** The synthesized stack's own, so that an output that is renamed fails here. */
const OUTPUTS = Object.fromEntries(
  Object.entries(template.Outputs).map(([name, { Value }]) => [
    name,
    resolveValue(template, Value),
  ]),
);

const stackWith = (outputs, state = 'CREATE_COMPLETE') => {
  const members = Object.entries(outputs).map(
    ([key, value]) =>
      `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`,
  );
  const stack = `<StackStatus>${state}</StackStatus><Outputs>${members.join('')}</Outputs>`;
  const result = `<DescribeStacksResult><Stacks><member>${stack}</member></Stacks></DescribeStacksResult>`;
  return [200, `<DescribeStacksResponse>${result}</DescribeStacksResponse>`];
};
const stackError = (status, code) => [
  status,
  `<ErrorResponse><Error><Type>Sender</Type><Code>${code}</Code><Message>No.</Message></Error></ErrorResponse>`,
];
const secretWith = (SecretString) => [200, JSON.stringify({ SecretString })];
const secretError = (__type) => [400, JSON.stringify({ __type, Message: 'No.' })];

let answers;
let calls;
const aws = createServer(async (request, response) => {
  const [, key, region, service] = /Credential=(\w+)\/\d+\/([\w-]+)\/(\w+)/.exec(
    request.headers.authorization,
  );
  const body = await text(request);
  const asked =
    service === 'cloudformation'
      ? new URLSearchParams(body).get('StackName')
      : JSON.parse(body).SecretId;
  calls.push({ key, region, service, asked });
  const [status, answer] = answers[service];
  response.writeHead(status).end(answer);
});
beforeAll(() => once(aws.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => aws.close());

function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

/** Nothing of the machine's own AWS set-up is in reach, and no metadata address is asked. */
beforeEach(() => {
  calls = [];
  answers = { cloudformation: stackWith(OUTPUTS), secretsmanager: secretWith('the-key') };
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  }
  const folder = tempFolder();
  setVariables({
    AWS_ENDPOINT_URL: `http://127.0.0.1:${aws.address().port}`,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: join(folder, 'config'),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, 'credentials'),
    AWS_ACCESS_KEY_ID: 'DUMMY',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_REGION: 'eu-west-1',
  });
});
afterEach(() => vi.unstubAllEnvs());

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
const failure = (options = {}) => readDeployment(options).catch((error) => explain(error, []));
const told = (exitCode, cause) => ({ exitCode, message: expect.stringContaining(cause) });

test("with no flag it reads the default stack's address, and the key that it names", async () => {
  expect(await readDeployment({})).toEqual({ url: OUTPUTS.ApiUrl, token: 'the-key' });
  const caller = { key: 'DUMMY', region: 'eu-west-1' };
  expect(calls).toEqual([
    { ...caller, service: 'cloudformation', asked: 'Cirrata' },
    { ...caller, service: 'secretsmanager', asked: OUTPUTS.AdminKeySecret },
  ]);
});

test('the built command signs in with the credentials of an AWS profile', async () => {
  await using cleanUp = new AsyncDisposableStack();
  const plane = await startControlPlane();
  cleanUp.defer(plane.stop);
  answers.cloudformation = stackWith({ ...OUTPUTS, ApiUrl: plane.api.url });
  answers.secretsmanager = secretWith(plane.api.token);
  const credentials = '[ops]\naws_access_key_id = OPS\naws_secret_access_key = dummy\n';
  writeFileSync(process.env.AWS_SHARED_CREDENTIALS_FILE, credentials);
  setVariables({ ...NO_KEYS, AWS_PROFILE: 'ops' });
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => /^AWS_/.test(name)),
  );
  const home = tempFolder();

  expect(await runCli(['auth', 'login', '--aws'], { home, env })).toMatchObject({ code: 0 });

  expect(calls).toMatchObject([{ key: 'OPS' }, { key: 'OPS' }]);
  expect((await runCli(['auth', 'token'], { home })).stdout.trim()).toBe(plane.api.token);
});

test('the command that the stack prints names that stack and its region', async () => {
  const command = /^npx cirrata auth login --aws --stack (\S+) --region (\S+)$/;
  const [, stack, region] = command.exec(OUTPUTS.SignInCommand);
  await readDeployment({ stack, region });
  expect(calls).toMatchObject([
    { region: 'ap-southeast-2', asked: 'Cirrata' },
    { region: 'ap-southeast-2' },
  ]);
});

test('an AWS profile gives the credentials and the region', async () => {
  writeFileSync(process.env.AWS_CONFIG_FILE, '[profile work]\nregion = us-gov-west-1\n');
  writeFileSync(
    process.env.AWS_SHARED_CREDENTIALS_FILE,
    '[work]\naws_access_key_id = WORK\naws_secret_access_key = dummy\n',
  );
  setVariables({ ...NO_KEYS, AWS_REGION: undefined, AWS_PROFILE: 'work' });
  await readDeployment({ stack: 'Second' });
  expect(calls[0]).toMatchObject({ key: 'WORK', region: 'us-gov-west-1', asked: 'Second' });
});

test('AWS_DEFAULT_REGION counts, as it does for the CDK', async () => {
  setVariables({ AWS_REGION: undefined, AWS_DEFAULT_REGION: 'sa-east-1' });
  await readDeployment({});
  expect(calls.map(({ region }) => region)).toEqual(['sa-east-1', 'sa-east-1']);
});

test.each([
  ['no credentials', NO_KEYS, {}, told(1, 'There are no AWS credentials')],
  ['no region', { AWS_REGION: undefined }, {}, told(2, '--region: AWS has no region')],
  ['a bad region', {}, { region: 'Ireland' }, told(2, '--region: must be a region')],
  ['a bad name', {}, { stack: '' }, told(2, '--stack: must be')],
])('with %s it says what is missing, and calls nothing', async (_, variables, options, answer) => {
  setVariables(variables);
  expect(await failure(options)).toEqual(answer);
  expect(calls).toEqual([]);
});

test.each([
  ['is not there', stackError(400, 'ValidationError'), told(2, 'no stack Cirrata in eu-west-1')],
  ['is forbidden', stackError(403, 'AccessDenied'), told(1, 'right to call cloudformation:Desc')],
  ['needs fresh credentials', stackError(403, 'ExpiredToken'), told(1, 'renew them')],
  ['is unfinished', stackWith({}, 'CREATE_IN_PROGRESS'), told(1, '(CREATE_IN_PROGRESS) lacks')],
])('a stack that %s is explained', async (_, cloudformation, answer) => {
  answers = { cloudformation };
  expect(await failure()).toEqual(answer);
});

test.each([
  ['is forbidden', secretError('AccessDeniedException'), 'right to call secretsmanager:GetSecret'],
  ['is gone', secretError('ResourceNotFoundException'), 'failed.\nThe AWS SDK says: No.'],
  ['holds something else', secretWith('two words'), 'holds no key'],
])('a secret that %s is explained, and named', async (_, secretsmanager, cause) => {
  answers = { ...answers, secretsmanager };
  const answer = await failure();
  expect(answer).toEqual(told(1, cause));
  expect(answer.message).toContain(OUTPUTS.AdminKeySecret);
});
