-- Written once by SOFA. You may add to it until it is released.

CREATE TABLE "order" (
  "order_id" INTEGER NOT NULL,
  "status" TEXT NOT NULL DEFAULT 'NEW',
  "address_present" INTEGER NOT NULL DEFAULT 0,
  "address_town" TEXT,
  PRIMARY KEY ("order_id"),
  CHECK ("status" IN ('NEW', 'PAID'))
) STRICT;

CREATE TABLE "order_item" (
  "id" TEXT NOT NULL,
  "order_id" INTEGER NOT NULL,
  "position" INTEGER NOT NULL,
  "product_id" TEXT NOT NULL,
  "price" TEXT NOT NULL,
  PRIMARY KEY ("id"),
  FOREIGN KEY ("order_id") REFERENCES "order" ("order_id") ON DELETE CASCADE
) STRICT;
CREATE INDEX "order_item__order_id__idx" ON "order_item" ("order_id", "position");
