/** Finds a deployment with the caller's own AWS credentials. The SDK loads only when it is asked. */
import { z } from 'zod';
import { messageOf } from '../../domain/errors.ts';
import { SECOND } from '../../domain/time.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import type { Address } from './connect.ts';
import { ApiUrl, Token } from './profiles.ts';

/** What `cdk deploy` calls the stack, unless `cirrata:stackName` is set. */
const DEFAULT_STACK = 'Cirrata';

const StackName = z
  .string()
  .regex(/^[A-Za-z][A-Za-z\d-]{0,127}$/, 'must be a letter and up to 127 letters, digits, hyphens');
const Region = z
  .string()
  .max(40, 'must be a region, such as eu-west-1')
  .regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'must be a region, such as eu-west-1');

const Outputs = z.object({ ApiUrl, AdminKeySecret: z.string() });
type Outputs = z.infer<typeof Outputs>;

/** By itself the SDK would wait for ever on a network that drops its packets. */
const TIMEOUTS = {
  connectionTimeout: 10 * SECOND,
  requestTimeout: 20 * SECOND,
  throwOnRequestTimeout: true,
};

/** Each service has its own name for these. */
const DENIED = ['AccessDenied', 'AccessDeniedException'];
const BAD_CREDENTIALS = [
  'ExpiredToken',
  'ExpiredTokenException',
  'InvalidClientTokenId',
  'UnrecognizedClientException',
  'SignatureDoesNotMatch',
  'InvalidSignatureException',
];

/** The stack's API and its administrator's key, read with the caller's AWS credentials. */
export async function readDeployment(options: {
  stack?: string;
  region?: string;
}): Promise<Address> {
  const stack = checked('--stack', StackName, options.stack ?? DEFAULT_STACK);
  const given = checked('--region', Region.optional(), options.region);
  const { outputs, region } = await readOutputs(stack, given);
  return { url: outputs.ApiUrl, token: await readKey(outputs.AdminKeySecret, region) };
}

async function readOutputs(
  stack: string,
  givenRegion: string | undefined,
): Promise<{ outputs: Outputs; region: string }> {
  const sdk = await import('@aws-sdk/client-cloudformation');
  const client = new sdk.CloudFormationClient({
    // The SDK reads AWS_REGION alone, but the AWS CLI and the CDK also take this one.
    region: givenRegion ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || undefined),
    requestHandler: TIMEOUTS,
  });
  const region = await client.config.region().catch((cause: unknown) => {
    const advice = 'Give this, or set AWS_REGION or a region in your AWS profile.';
    throw new UsageError(`--region: AWS has no region to use (${messageOf(cause)}). ${advice}`);
  });
  const answer = await client
    .send(new sdk.DescribeStacksCommand({ StackName: stack }))
    .catch((error: unknown) => {
      if (nameOf(error) !== 'ValidationError') {
        throw explained(error, `cloudformation:DescribeStacks on the stack ${stack}`);
      }
      throw new UsageError(
        `--stack: this AWS account has no stack ${stack} in ${region}. Check --region and ` +
          'AWS_PROFILE, or deploy it with `npx cdk deploy`.',
      );
    });
  const { Outputs: found = [], StackStatus } = answer.Stacks?.[0] ?? {};
  const byName = found.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]);
  const outputs = Outputs.safeParse(Object.fromEntries(byName));
  if (outputs.success) return { outputs: outputs.data, region };
  throw new Error(
    `The stack ${stack} (${StackStatus}) lacks the outputs ApiUrl and AdminKeySecret. Either it ` +
      "is not Cirrata's, or `cdk deploy` has not finished.",
  );
}

async function readKey(secret: string, region: string): Promise<string> {
  const sdk = await import('@aws-sdk/client-secrets-manager');
  const answer = await new sdk.SecretsManagerClient({ region, requestHandler: TIMEOUTS })
    .send(new sdk.GetSecretValueCommand({ SecretId: secret }))
    .catch((error: unknown) => {
      throw explained(error, `secretsmanager:GetSecretValue on ${secret}`);
    });
  const key = Token.safeParse(answer.SecretString);
  if (key.success) return key.data;
  throw new Error(`The secret ${secret} holds no key: that is ASCII text, with no space in it.`);
}

function nameOf(error: unknown): string {
  return error instanceof Error ? error.name : '';
}

/** `call` is the action and its resource, as a policy would have to allow them. */
function explained(cause: unknown, call: string): Error {
  return new Error(`${problemOf(nameOf(cause), call)}\nThe AWS SDK says: ${messageOf(cause)}`, {
    cause,
  });
}

function problemOf(errorName: string, call: string): string {
  if (['CredentialsProviderError', 'TokenProviderError'].includes(errorName)) {
    return (
      'There are no AWS credentials. Use those that you deployed with: set AWS_PROFILE, run ' +
      '`aws sso login`, or set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.'
    );
  }
  if (BAD_CREDENTIALS.includes(errorName)) {
    return 'AWS does not accept your credentials. They may have expired: renew them.';
  }
  return DENIED.includes(errorName)
    ? `Your AWS credentials lack the right to call ${call}.`
    : `The call of ${call} failed.`;
}
