import { loadCases } from "../data/load_cases.ts";
import { corpusTrips, roundTrips } from "../data/round_trips.ts";
import { postgres } from "../support/postgres.ts";

if (!postgres) {
  loadCases("postgresql");
  roundTrips("postgresql", 40);
  corpusTrips("postgresql");
}
corpusTrips("sqlite");
