import { type Incident, IncidentStatus } from '../../../domain/incidents/schema.ts';
import { Reference } from '../../../domain/input/fields.ts';
import { projectFilter } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { checked, choice, jobId } from '../../input/checked.ts';
import { LIMIT, OFFSET, pointToNextPage } from '../../input/paging.ts';
import { fields, table } from '../../terminal/table.ts';
import type { Line } from '../../terminal/text.ts';
import { age } from '../../views/time.ts';

export const incidentCommands: CommandGroup = (parent, cli) => {
  const incidents = parent.command('incidents').description('look into what agents have tried');

  incidents
    .command('list')
    .description('list incidents, newest first')
    .option('--project <project>', "only this project's")
    .option('--job <job>', "only this job's", jobId)
    .addOption(choice('--status <status>', 'only those that are so', IncidentStatus.options))
    .addOption(LIMIT)
    .addOption(OFFSET)
    .action(async ({ project, job, ...filters }) => {
      const api = await cli.connect();
      const query = { ...filters, job_id: job, project_id: await projectFilter(api, project) };
      const page = await (await api.api.incidents.$get({ query })).json();
      cli.show(page, incidentTable(page.data));
      if (page.pagination.has_more) pointToNextPage(cli, filters.offset, page.data.length);
    });

  incidents
    .command('show')
    .description('show what happened, and what was done')
    .argument('<incident>', "the incident's id", incidentId)
    .action(async (incident_id) => {
      const route = (await cli.connect()).api.incidents[':incident_id'];
      const incident = await (await route.$get({ param: { incident_id } })).json();
      cli.show(incident, incidentDetails(incident));
    });

  incidents
    .command('resolve')
    .description('say that it has been dealt with')
    .argument('<incident>', "the incident's id", incidentId)
    .requiredOption('--comment <text>', 'what you found, and did')
    .option('--prevention <text>', 'what keeps it from happening again')
    .action(async (incident_id, json) => {
      const route = (await cli.connect()).api.incidents[':incident_id'].resolve;
      const incident = await (await route.$post({ param: { incident_id }, json })).json();
      cli.show(incident, [`${incident.id} is resolved.`]);
    });
};

function incidentTable(incidents: Incident[]): Line[] {
  const rows = incidents.map(({ id, status, severity, job_id, detected_at, type }) => [
    ...[id, status, severity, job_id],
    ...[age(detected_at), type],
  ]);
  return table(['INCIDENT', 'STATUS', 'SEVERITY', 'JOB', 'AGE', 'RULE'], rows);
}

function incidentDetails(incident: Incident): Line[] {
  const list = (heading: string, items: string[]): Line[] =>
    items.length > 0 ? ['', heading, ...items.map((item) => `- ${item}`)] : [];
  return [
    ...fields({
      Incident: incident.id,
      Status: incident.status,
      Severity: incident.severity,
      Job: `${incident.job_id}, attempt ${incident.attempt_number}`,
      Arm: incident.affected_arms.join(', '),
      Detected: incident.detected_at,
      Resolved: incident.resolved_at,
    }),
    '',
    incident.description,
    ...list('What was done:', incident.actions),
    ...list('What prevents it:', incident.prevention),
  ];
}

function incidentId(text: string): string {
  return checked('incident', Reference, text);
}
