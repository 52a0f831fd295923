import { Logger } from '@aws-lambda-powertools/logger';
import { createClients } from '../lib/aws/clients.ts';
import { DEPLOYMENT_VARIABLE, Deployment } from '../lib/aws/deployment.ts';
import type { FunctionName } from '../lib/aws/topology.ts';
import { type Context, createContext } from '../lib/domain/context.ts';

/** The context of a function on Lambda, made once for each instance. */
export function lambdaContext(name: FunctionName): Context {
  return createContext(createClients(), {
    deployment: Deployment.parse(JSON.parse(process.env[DEPLOYMENT_VARIABLE] ?? 'null')),
    log: new Logger({ serviceName: name }),
    allowPlainHttp: false,
    listLocalRefs: null,
    readLocalFile: null,
  });
}
