-- Written once by SOFA. You may add to it until it is released.

PRAGMA foreign_keys = OFF;
BEGIN;
CREATE TEMP TABLE "sofa__lost" ("rows" INTEGER NOT NULL);
ALTER TABLE "order" RENAME COLUMN "address_town" TO "address_city";

CREATE TABLE "sofa__copy" (
  "order_id" INTEGER NOT NULL,
  "status" TEXT NOT NULL DEFAULT 'NEW',
  "address_present" INTEGER NOT NULL DEFAULT 0,
  "address_city" TEXT,
  "address_country" TEXT,
  PRIMARY KEY ("order_id"),
  CHECK ("status" IN ('NEW', 'PAID', 'SHIPPED'))
) STRICT;

INSERT INTO "sofa__copy" ("order_id", "status", "address_present", "address_city", "address_country")
  SELECT "order_id", "status", "address_present", "address_city", NULL FROM "order";
INSERT INTO "sofa__lost" SELECT (SELECT count(*) FROM "order") - (SELECT count(*) FROM "sofa__copy");
DROP TABLE "order";
ALTER TABLE "sofa__copy" RENAME TO "order";
UPDATE "order" SET "address_country" = 'NL' WHERE "address_present";
ALTER TABLE "order_item" ADD COLUMN "quantity" INTEGER NOT NULL DEFAULT 1;

-- The sqlite3 shell goes on after an error. This undoes it all if a copy lacks rows.
UPDATE OR ROLLBACK "sofa__lost" SET "rows" = NULL WHERE "rows" <> 0;
DROP TABLE "sofa__lost";
COMMIT;
PRAGMA foreign_keys = ON;
