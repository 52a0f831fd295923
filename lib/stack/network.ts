import { Validations } from 'aws-cdk-lib';
import { Peer, Port, SecurityGroup, SubnetType, Vpc } from 'aws-cdk-lib/aws-ec2';
import { Construct } from 'constructs';

/** Two zones give Fargate a second place to find capacity, and every region has that many. */
const ZONES = 2;

/**
 * HTTPS and SSH. With DNS's own ports closed, a query can go only to the VPC's resolver, which no
 * security group filters. Port 80 is for system packages, which an agent has no right to install.
 */
const LIMITED_PORTS = [443, 22];

/** What an arm can connect to when its network is limited to these names. */
export function withOpenPorts(names: string[]): string[] {
  return names.flatMap((name) => LIMITED_PORTS.map((port) => `${name}:${port}`));
}

/** Where arms run. Each has a public address, which spares the NAT gateway, and no open port. */
export class Network extends Construct {
  readonly vpcId: string;
  readonly subnetIds: string[];
  readonly securityGroupIds: string[];

  constructor(scope: Construct, id: string, { isLimited }: { isLimited: boolean }) {
    super(scope, id);

    const vpc = new Vpc(this, 'Vpc', {
      maxAzs: ZONES,
      natGateways: 0,
      subnetConfiguration: [
        // RunTask asks for the address, so the subnet need not hand one to everything.
        { name: 'Public', subnetType: SubnetType.PUBLIC, mapPublicIpOnLaunch: false },
      ],
      // Nothing joins the default group, and emptying it takes a function with EC2 rights.
      restrictDefaultSecurityGroup: false,
    });
    Validations.of(vpc).acknowledge({
      id: 'AwsSolutions-VPC7',
      reason:
        'The VPC holds only arms, which accept no connection. Flow logs are billed by volume, ' +
        'and on public addresses they would fill with refused port scans.',
    });

    const securityGroup = new SecurityGroup(this, 'Arms', {
      vpc,
      description: 'Cirrata arms: outbound only',
      allowAllOutbound: !isLimited,
    });
    for (const port of isLimited ? LIMITED_PORTS : []) {
      securityGroup.addEgressRule(Peer.anyIpv4(), Port.tcp(port));
    }

    this.vpcId = vpc.vpcId;
    this.subnetIds = vpc.publicSubnets.map((subnet) => subnet.subnetId);
    this.securityGroupIds = [securityGroup.securityGroupId];
  }
}
