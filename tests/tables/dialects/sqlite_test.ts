import { databaseSuite } from "./suite.ts";

databaseSuite("sqlite", 40);
