import { Fn, Stack } from 'aws-cdk-lib';
import {
  CfnFirewallConfig,
  CfnFirewallDomainList,
  CfnFirewallRuleGroup,
  CfnFirewallRuleGroupAssociation,
} from 'aws-cdk-lib/aws-route53resolver';
import type { Bucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';

/** Of 101 to 9899, lowest first. It leaves room for an organization's own rules to come before. */
const GROUP_PRIORITY = 1000;

interface DnsFirewallProps {
  vpcId: string;
  allowed: string[];
  apiUrl: string;
  bucket: Bucket;
}

/** Lets the VPC's resolver answer only for the allowed names, and those that an arm needs. */
export class DnsFirewall extends Construct {
  constructor(scope: Construct, id: string, props: DnsFirewallProps) {
    super(scope, id);

    const allowed = new CfnFirewallDomainList(this, 'Allowed', {
      domains: [...new Set(props.allowed), ...this.awsNames(props)],
    });
    const everything = new CfnFirewallDomainList(this, 'Everything', { domains: ['*'] });
    // A rule that names no query type holds for all of them.
    const rules = new CfnFirewallRuleGroup(this, 'Rules', {
      firewallRules: [
        {
          priority: 1,
          action: 'ALLOW',
          firewallDomainListId: allowed.attrId,
          // Most hosts are aliases of a CDN's names, which change without notice.
          firewallDomainRedirectionAction: 'TRUST_REDIRECTION_DOMAIN',
        },
        {
          priority: 2,
          action: 'BLOCK',
          firewallDomainListId: everything.attrId,
          blockResponse: 'NXDOMAIN',
        },
      ],
    });
    new CfnFirewallRuleGroupAssociation(this, 'Association', {
      firewallRuleGroupId: rules.attrId,
      vpcId: props.vpcId,
      priority: GROUP_PRIORITY,
    });
    new CfnFirewallConfig(this, 'Config', {
      resourceId: props.vpcId,
      firewallFailOpen: 'DISABLED',
    });
  }

  /** No wildcard: anyone can have a bucket or an API under AWS's domains. */
  private awsNames({ apiUrl, bucket }: DnsFirewallProps): string[] {
    const { account, region, urlSuffix } = Stack.of(this);
    const regional = `${region}.${urlSuffix}`;
    const layerBucket = `prod-${region}-starport-layer-bucket`;
    return [
      Fn.parseDomainName(apiUrl),
      bucket.bucketRegionalDomainName,
      `sqs.${regional}`,
      // Fargate pulls the image and writes the log through the task's own network interface.
      `logs.${regional}`,
      `api.ecr.${regional}`,
      `${account}.dkr.ecr.${regional}`,
      // ECR has been seen to send a pull to either name of this bucket.
      `${layerBucket}.s3.${regional}`,
      `${layerBucket}.s3.${urlSuffix}`,
    ];
  }
}
