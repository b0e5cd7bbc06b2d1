import { prismaManager } from "@mon/transactional/prisma";
import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient } from "@prisma/client"; // or from where you generate it

export const prismaClient = (connectionString: string, max: number) =>
  new PrismaClient({ adapter: new PrismaPg({ connectionString, max }) });

export const managerOnPrisma = (prisma: PrismaClient) => prismaManager(prisma);
