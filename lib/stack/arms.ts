import { Duration, Names, Validations } from 'aws-cdk-lib';
import { Platform } from 'aws-cdk-lib/aws-ecr-assets';
import {
  AwsLogDriverMode,
  CfnCluster,
  CpuArchitecture,
  FargateTaskDefinition,
  LinuxParameters,
  LogDrivers,
  OperatingSystemFamily,
} from 'aws-cdk-lib/aws-ecs';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { ArmEnvironment } from '../aws/deployment.ts';
import { ARM_TASK, CAPACITY_PROVIDERS } from '../aws/topology.ts';
import { armImage } from './assets.ts';
import { createLogGroup } from './log-group.ts';

export const ECS_TASKS_SERVICE = 'ecs-tasks.amazonaws.com';

/** The two must agree. x86 runs whatever prebuilt binaries a user's repository depends on. */
const ARCHITECTURE = { task: CpuArchitecture.X86_64, image: Platform.LINUX_AMD64 };

/** A core for the coding CLI and one for the build it starts, with the least memory for two. */
export const ARM_SIZE = { runtime: 'fargate', vcpu: 2, memoryGib: 4 };

/** Where the Dockerfile installs the harness CLIs. */
const TOOLS_FOLDER = '/opt/cirrata/tools';
const WORK_FOLDER = '/var/lib/cirrata/work';

/** The longest name that ECS takes for a family of task definitions. */
const MAX_FAMILY_LENGTH = 255;

type Variables = { [Name in keyof Omit<ArmEnvironment, 'CIRRATA_LAUNCH_CODE'>]: string };

interface ArmsProps {
  apiUrl: string;
  offersQueueUrl: string;
  idleSeconds: number;
  /** All that the network lets an arm reach, if it is limited. */
  egressHosts: string[] | undefined;
  logRetention: RetentionDays;
}

/** The cluster and the task that the brain starts in it. Nothing runs until there is work. */
export class Arms extends Construct {
  readonly cluster: CfnCluster;
  readonly task: FargateTaskDefinition;
  /** What the container may do. The agent can reach it too. */
  readonly taskRole: Role;
  /** What Fargate uses to pull the image and write the logs. */
  readonly executionRole: Role;

  constructor(scope: Construct, id: string, props: ArmsProps) {
    super(scope, id);

    // The higher-level Cluster insists on a VPC, and a Fargate task names its own subnets.
    this.cluster = new CfnCluster(this, 'Cluster', {
      capacityProviders: Object.values(CAPACITY_PROVIDERS),
    });
    Validations.of(this.cluster).acknowledge({
      id: 'AwsSolutions-ECS4',
      reason: 'Container Insights is billed as custom metrics. Arms report their state to the API.',
    });

    const assumedBy = new ServicePrincipal(ECS_TASKS_SERVICE);
    this.taskRole = new Role(this, 'TaskRole', { assumedBy });
    this.executionRole = new Role(this, 'ExecutionRole', { assumedBy });
    Validations.of(this.executionRole).acknowledge({
      id: 'AwsSolutions-IAM5[Resource::*]',
      reason: 'Pulling the image needs ecr:GetAuthorizationToken, which takes no resource.',
    });

    this.task = new FargateTaskDefinition(this, 'Task', {
      cpu: ARM_SIZE.vcpu * 1024,
      memoryLimitMiB: ARM_SIZE.memoryGib * 1024,
      family: Names.uniqueResourceName(this, { maxLength: MAX_FAMILY_LENGTH }),
      runtimePlatform: {
        cpuArchitecture: ARCHITECTURE.task,
        operatingSystemFamily: OperatingSystemFamily.LINUX,
      },
      taskRole: this.taskRole,
      executionRole: this.executionRole,
    });
    this.addContainer(props);
  }

  private addContainer(props: ArmsProps): void {
    const environment: Variables = {
      CIRRATA_API_URL: props.apiUrl,
      CIRRATA_OFFERS_URL: props.offersQueueUrl,
      CIRRATA_IDLE_SECONDS: String(props.idleSeconds),
      CIRRATA_WORK_DIR: WORK_FOLDER,
      CIRRATA_TOOLS_DIR: TOOLS_FOLDER,
      ...(props.egressHosts && { CIRRATA_EGRESS_HOSTS: props.egressHosts.join(',') }),
    };
    this.task.addContainer(ARM_TASK.containerName, {
      image: armImage(this, ARCHITECTURE.image),
      environment,
      // The supervisor gives each agent a user id of its own, which only root can do.
      user: 'root',
      // Node as process 1 would not reap the orphans that an agent's commands leave.
      linuxParameters: new LinuxParameters(this, 'Linux', { initProcessEnabled: true }),
      stopTimeout: Duration.seconds(ARM_TASK.stopTimeoutSeconds),
      logging: LogDrivers.awsLogs({
        logGroup: createLogGroup(this, props.logRetention),
        streamPrefix: 'cirrata',
        // A slow CloudWatch must not hold up the heartbeat and cost the arm its lease.
        mode: AwsLogDriverMode.NON_BLOCKING,
      }),
    });
    Validations.of(this.task).acknowledge({
      id: 'AwsSolutions-ECS2',
      reason: 'The variables are addresses, folders and a time-out. None is secret.',
    });
  }
}
