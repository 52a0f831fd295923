import { randomUUID } from 'node:crypto';
import type { PutEventsResponse, PutEventsResultEntry } from '@aws-sdk/client-eventbridge';
import { z } from 'zod';
import { type JsonService, operation, type Permission } from '../door/operation.ts';
import { AwsError, type ReportError } from '../errors.ts';
import { arn, BUS_NAME } from '../resources.ts';
import type { Announcement, Buses } from './buses.ts';

// EventBridge's limits for one request, and what it counts for an entry's time.
const MAX_ENTRIES = 10;
const MAX_REQUEST_BYTES = 1024 * 1024;
const TIME_BYTES = 14;

const Entry = z.object({
  EventBusName: z.string().default('default'),
  Source: z.string().max(256).default(''),
  DetailType: z.string().max(128).default(''),
  Detail: z.string().default(''),
  Resources: z.array(z.string()).default([]),
  Time: z.number().optional(),
});
type Entry = z.infer<typeof Entry>;

const PutEvents = z.object({ Entries: z.array(Entry).min(1).max(MAX_ENTRIES) });

/** PutEvents. As on AWS, it answers without waiting for a rule's targets. */
export function eventBridge(buses: Buses, onError: ReportError): JsonService {
  return {
    target: 'AWSEvents',
    signingName: 'events',
    invalidInput: 'ValidationException',
    operations: {
      PutEvents: operation(PutEvents, ({ Entries: entries }) => ({
        needs: [...new Set(entries.map((entry) => entry.EventBusName))].map(permission),
        run: () => {
          const answer = putEvents(entries);
          const taken = entries.filter((_, index) => answer.Entries?.[index]?.EventId);
          for (const entry of taken.filter(({ EventBusName }) => isOurs(EventBusName))) {
            buses
              .announce('own', announcementOf(entry))
              .catch((error: unknown) => onError('A rule failed', error));
          }
          return answer;
        },
      })),
    },
  };
}

function announcementOf({ Source, DetailType, Resources, Detail }: Entry): Announcement {
  return {
    source: Source,
    'detail-type': DetailType,
    resources: Resources,
    detail: JSON.parse(Detail),
  };
}

function isOurs(bus: string): boolean {
  return bus === BUS_NAME || bus === arn('events', `event-bus/${BUS_NAME}`);
}

function permission(bus: string): Permission {
  return {
    action: 'events:PutEvents',
    resource: isOurs(bus) ? { type: 'bus' } : { type: 'unknown', name: bus },
  };
}

function putEvents(entries: Entry[]): PutEventsResponse {
  if (entries.reduce((bytes, entry) => bytes + entryBytes(entry), 0) > MAX_REQUEST_BYTES) {
    throw new AwsError('ValidationException', 'The entries of one request may have 1 MB in all.');
  }
  const results = entries.map(resultOf);
  return { Entries: results, FailedEntryCount: results.filter((each) => each.ErrorCode).length };
}

function entryBytes({ Source, DetailType, Detail, Resources, Time }: Entry): number {
  const text = [Source, DetailType, Detail, ...Resources].join('');
  return Buffer.byteLength(text) + (Time === undefined ? 0 : TIME_BYTES);
}

function resultOf({ Source, DetailType, Detail }: Entry): PutEventsResultEntry {
  if (!Source || !DetailType || !Detail) {
    const ErrorMessage = 'An entry needs a Source, a DetailType and a Detail.';
    return { ErrorCode: 'InvalidArgument', ErrorMessage };
  }
  if (Source.startsWith('aws.')) {
    const ErrorMessage = 'Only AWS may use a source that starts with "aws.".';
    return { ErrorCode: 'NotAuthorizedForSourceException', ErrorMessage };
  }
  if (!isJsonObject(Detail)) {
    return { ErrorCode: 'MalformedDetail', ErrorMessage: 'Detail must be a JSON object.' };
  }
  return { EventId: randomUUID() };
}

function isJsonObject(text: string): boolean {
  try {
    return z.looseObject({}).safeParse(JSON.parse(text)).success;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}
