export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export type { PrismaClientLike } from "./driver.js";
export { prismaManager } from "./manager.js";
