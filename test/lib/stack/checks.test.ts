import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CfnResource, Stack } from 'aws-cdk-lib';
import { ContainerImage } from 'aws-cdk-lib/aws-ecs';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Code } from 'aws-cdk-lib/aws-lambda';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ArmEnvironment } from '../../../lib/aws/deployment.ts';
import { Cirrata } from '../../../lib/stack/cirrata.ts';
import { allow } from '../../../lib/stack/policies.ts';
import { deploymentOf } from '../../support/stack/deployed-values.ts';
import { appUnderTest } from '../../support/synthesized-stack.ts';
import { readTemplate, resourceAt, SYNTH_FOLDER } from '../../support/synthesized-template.ts';
import { tempFolder } from '../../support/temp-folder.ts';

// Bundling is most of a synthesis, and has no bearing on what is checked here.
vi.mock('../../../lib/stack/assets.ts', () => ({
  functionCode: () => Code.fromInline('export const handler = () => {};'),
  armImage: () => ContainerImage.fromRegistry('arm'),
}));

function findingsIn(folder) {
  const { pluginReports } = JSON.parse(
    readFileSync(join(folder, 'validation-report.json'), 'utf8'),
  );
  return pluginReports.flatMap((report) => report.violations);
}

/** The findings of a synthesis that must fail. */
function findingsOfFailed(build) {
  const folder = mkdtempSync(join(tmpdir(), 'cirrata-checks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const app = appUnderTest(folder);
  build(new Stack(app, 'Faulty'));
  expect(() => app.synth()).toThrow('validation-report.json');
  return findingsIn(folder);
}

it('finds nothing in the stack, not even a warning', () => {
  expect(findingsIn(SYNTH_FOLDER)).toEqual([]);
});

it('fails a template that CloudFormation would refuse', () => {
  const findings = findingsOfFailed((stack) => {
    new CfnResource(stack, 'Logs', { type: 'AWS::Logs::LogGroup', properties: { KeepDays: 30 } });
  });
  expect(findings).toMatchObject([{ description: expect.stringContaining('KeepDays') }]);
});

it('fails a template whose resources depend on each other', () => {
  const findings = findingsOfFailed((stack) => {
    for (const [id, other] of [
      ['First', 'Second'],
      ['Second', 'First'],
    ]) {
      const properties = { LogGroupName: { Ref: other } };
      new CfnResource(stack, id, { type: 'AWS::Logs::LogGroup', properties });
    }
  });
  expect(JSON.stringify(findings)).toMatch(/circular/i);
});

it('fails a wildcard without a reason, though the same role has one with a reason', () => {
  const findings = findingsOfFailed((stack) => {
    const assumedBy = new ServicePrincipal('lambda.amazonaws.com');
    const actions = ['s3:GetObject'];
    allow(new Role(stack, 'Role', { assumedBy }), {
      explained: { actions, resources: ['arn:aws:s3:::files/a/*'], wildcardReason: 'Made later.' },
      unexplained: { actions, resources: ['arn:aws:s3:::files/b/*'] },
    });
  });
  expect(findings.map((finding) => finding.ruleName)).toEqual([
    'AwsSolutions-IAM5[Resource::arn:aws:s3:::files/b/*]',
  ]);
});

describe('a stack with every network setting', () => {
  const folder = tempFolder();
  let template;
  const at = (path) => resourceAt(template, path);
  const idOf = (path) => ({ 'Fn::GetAtt': [at(path).id, 'Id'] });

  beforeAll(() => {
    const app = appUnderTest(folder);
    new Cirrata(new Stack(app, 'Cirrata'), 'Default', {
      egressAllowList: ['git.example.com', '*.example.org'],
      allowedPrivateRanges: ['10.1.0.0/16'],
      auditRetentionDays: 30,
    });
    app.synth();
    template = readTemplate(folder);
  });

  it('has no finding either', () => {
    expect(findingsIn(folder)).toEqual([]);
  });

  it('hands the settings to the functions and the arms', () => {
    expect(deploymentOf(template)).toMatchObject({
      allowedPrivateRanges: ['10.1.0.0/16'],
      auditRetentionDays: 30,
    });
    const [{ Environment }] = at('Arms/Task').Properties.ContainerDefinitions;
    const { Value } = Environment.find(({ Name }) => Name === 'CIRRATA_EGRESS_HOSTS');
    expect(ArmEnvironment.shape.CIRRATA_EGRESS_HOSTS.parse(Value)).toEqual([
      'git.example.com:443',
      'git.example.com:22',
      '*.example.org:443',
      '*.example.org:22',
    ]);
  });

  it('lets out only HTTPS and SSH', () => {
    expect(at('Network/Arms').Properties.SecurityGroupEgress).toMatchObject(
      [443, 22].map((port) => ({ IpProtocol: 'tcp', FromPort: port, ToPort: port })),
    );
  });

  it("allows the list and AWS's names, none of those by wildcard", () => {
    const [first, second, ...aws] = at('DnsFirewall/Allowed').Properties.Domains;
    expect([first, second]).toEqual(['git.example.com', '*.example.org']);
    for (const part of ['ApiEndpoint', 'RegionalDomainName', 'sqs.', 'logs.', 'api.ecr.', 'dkr.']) {
      expect(JSON.stringify(aws)).toContain(part);
    }
    expect(JSON.stringify(aws)).not.toContain('*');
  });

  it('blocks every other query in the VPC, also when the firewall fails', () => {
    expect(at('DnsFirewall/Everything').Properties.Domains).toEqual(['*']);
    expect(at('DnsFirewall/Rules').Properties.FirewallRules).toEqual([
      {
        Priority: 1,
        Action: 'ALLOW',
        FirewallDomainListId: idOf('DnsFirewall/Allowed'),
        FirewallDomainRedirectionAction: 'TRUST_REDIRECTION_DOMAIN',
      },
      {
        Priority: 2,
        Action: 'BLOCK',
        FirewallDomainListId: idOf('DnsFirewall/Everything'),
        BlockResponse: 'NXDOMAIN',
      },
    ]);
    const vpc = { Ref: at('Network/Vpc').id };
    expect(at('DnsFirewall/Association').Properties).toMatchObject({
      FirewallRuleGroupId: idOf('DnsFirewall/Rules'),
      VpcId: vpc,
    });
    expect(at('DnsFirewall/Config').Properties).toEqual({
      ResourceId: vpc,
      FirewallFailOpen: 'DISABLED',
    });
  });
});
