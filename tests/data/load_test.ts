// PostgreSQL runs the same tests among the slow ones.

import { loadCases } from "./load_cases.ts";
import { roundTrips } from "./round_trips.ts";

loadCases("sqlite");
roundTrips("sqlite", 15);
