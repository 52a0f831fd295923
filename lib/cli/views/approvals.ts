import type { Approval } from '../../domain/approvals/schema.ts';
import { fields, table } from '../terminal/table.ts';
import { type Line, oneLine, styled } from '../terminal/text.ts';
import { styledState } from './jobs.ts';
import { age } from './time.ts';

export function approvalTable(approvals: Approval[]): Line[] {
  const rows = approvals.map((approval) => [
    approval.id,
    styledState(approval.status),
    approval.job_id ?? '-',
    age(approval.created_at),
    approval.title,
  ]);
  return table(['APPROVAL', 'STATUS', 'JOB', 'AGE', 'TITLE'], rows);
}

export function approvalDetails(approval: Approval): Line[] {
  const { id } = approval;
  const summary = fields({
    Approval: id,
    Title: approval.title,
    Status: styledState(approval.status),
    Job: approval.job_id,
    Created: approval.created_at,
    Escalated: approval.escalated_at,
    Expires: approval.status === 'pending' ? approval.expires_at : null,
    Incident: approval.incident_id,
    Decided: approval.decided_at,
    By: approval.decided_by,
    Comment: approval.comment,
  });
  const choices = [
    '',
    styled('cyan', `cirrata approvals approve ${id}`),
    `  ${approval.on_approve}`,
    styled('cyan', `cirrata approvals reject ${id} --reason TEXT`),
    `  ${approval.on_reject}`,
  ];
  const details = approval.details.trimEnd();
  return [...summary, '', details, ...(approval.status === 'pending' ? choices : [])];
}

export function waitingLine({ id, job_id, title, escalated_at }: Approval): Line {
  const waits = escalated_at ? 'has long been waiting' : 'waits';
  return [
    styled(escalated_at ? 'red' : 'yellow', `${job_id ?? 'A project'} ${waits} for a person`),
    ` (${oneLine(title)}). See \`cirrata approvals show ${id}\`.`,
  ];
}
