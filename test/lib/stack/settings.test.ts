import { App, Stack } from 'aws-cdk-lib';
import { expect, it } from 'vitest';
import { resolveSettings, stackNameOf } from '../../../lib/stack/settings.ts';

const scopeWith = (context) => new Stack(new App({ context }), 'Test');

it('has a default for every setting', () => {
  expect(resolveSettings(scopeWith({}), {})).toEqual({
    maxArms: 3,
    armIdleSeconds: 300,
    idlePollSeconds: 300,
    logRetentionDays: 30,
    auditRetentionDays: 365,
    requestsPerMinute: 1200,
    signInsPerMinute: 120,
    allowedPrivateRanges: [],
    egressAllowList: undefined,
  });
  expect(stackNameOf(scopeWith({}))).toBe('Cirrata');
});

it('reads context as a number from cdk.json or as text from the command line', () => {
  const scope = scopeWith({ 'cirrata:maxArms': 8, 'cirrata:logRetentionDays': '7' });
  expect(resolveSettings(scope, {})).toMatchObject({ maxArms: 8, logRetentionDays: 7 });
});

it('prefers a prop to context', () => {
  expect(resolveSettings(scopeWith({ 'cirrata:maxArms': 8 }), { maxArms: 2 }).maxArms).toBe(2);
});

it.each(['many', '', '0', '-1', '1.5', 0, 2.5, true])('refuses %j as a number of arms', (value) => {
  expect(() => resolveSettings(scopeWith({ 'cirrata:maxArms': value }), {})).toThrow(
    `The context value cirrata:maxArms is ${JSON.stringify(value)}. It must be a whole number`,
  );
});

it('names the prop that has a bad value', () => {
  expect(() => resolveSettings(scopeWith({}), { armIdleSeconds: 0 })).toThrow(
    'The prop armIdleSeconds is 0.',
  );
});

it('lists the periods that CloudWatch offers when given another', () => {
  expect(() => resolveSettings(scopeWith({ 'cirrata:logRetentionDays': '10' }), {})).toThrow(
    /logRetentionDays is "10"\. It must be one of 1, 3, 5, 7, 14, 30, .*, 3653\.$/,
  );
});

it('refuses a misspelt key and lists the right ones', () => {
  expect(() => resolveSettings(scopeWith({ 'cirrata:maxArm': '5' }), {})).toThrow(
    /cirrata:maxArm is not a setting\. Use one of cirrata:maxArms, /,
  );
});

it('refuses a name that CloudFormation would not take for a stack', () => {
  expect(() => stackNameOf(scopeWith({ 'cirrata:stackName': 'my_fleet' }))).toThrow(
    'cirrata:stackName is "my_fleet". It must be a letter followed by',
  );
});

it('reads a list as an array from cdk.json or with commas from the command line', () => {
  const scope = scopeWith({
    'cirrata:allowedPrivateRanges': ['10.0.0.0/8', 'fd12::/16'],
    'cirrata:egressAllowList': 'Git.Example.com., *.example.org',
  });
  expect(resolveSettings(scope, {})).toMatchObject({
    allowedPrivateRanges: ['10.0.0.0/8', 'fd12::/16'],
    egressAllowList: ['git.example.com', '*.example.org'],
  });
});

it.each(['10.0.0.1', '10/8', '10.0.0.0/33', true])('refuses %j as a private range', (value) => {
  expect(() => resolveSettings(scopeWith({ 'cirrata:allowedPrivateRanges': value }), {})).toThrow(
    'CIDR ranges, such as',
  );
});

it.each(['', '*', '192.0.2.1', 'example.com:443', 'https://example.com', 'a_b.example.com'])(
  'refuses %j in a list that DNS rules enforce',
  (value) => {
    expect(() => resolveSettings(scopeWith({ 'cirrata:egressAllowList': value }), {})).toThrow(
      'with no URL, port or IP address',
    );
  },
);
