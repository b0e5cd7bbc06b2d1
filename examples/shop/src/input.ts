import { z } from "zod";

const Line = z.object({ sku: z.string().regex(/^[a-z0-9-]{1,40}$/), count: z.int().min(1).max(1_000) });

export const Order = z.object({
  card: z.string().min(1).max(100),
  lines: z
    .array(Line)
    .min(1)
    .max(50)
    .refine((lines) => new Set(lines.map(({ sku }) => sku)).size === lines.length, "must name each product once"),
});

export type Line = z.output<typeof Line>;
export type Order = z.output<typeof Order>;
