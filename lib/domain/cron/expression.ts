import { z } from 'zod';

export const MOST_CRON_TRIGGERS = 20;
export const CronSchedule = z.string();
export const TimeZone = z.string();
