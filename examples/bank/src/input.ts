import { Result } from "@mon/result";
import { z } from "zod";

const Transfer = z
  .object({
    from: z.string().min(1),
    to: z.string().min(1),
    amount: z.string().regex(/^\d{1,6}\.\d\d$/, "must look like 12.50"),
  })
  .transform(({ from, to, amount }) => ({ from, to, cents: Number(amount.replace(".", "")) }))
  .refine(({ cents }) => cents > 0, "the amount must be more than 0.00")
  .refine(({ from, to }) => from !== to, "the accounts must differ");

/** Reads a request such as `{ from: "rent", to: "savings", amount: "12.50" }`. */
export const parseTransfer = (request: unknown) => Result.parse(Transfer, request);

export const formatCents = (cents: number) => (cents / 100).toFixed(2);
