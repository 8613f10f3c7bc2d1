-- Written once by SOFA. You may add to it until it is released.

CREATE TABLE "order" (
  "order_id" integer NOT NULL,
  "status" text NOT NULL DEFAULT 'NEW',
  "address_present" boolean NOT NULL DEFAULT false,
  "address_town" text,
  CONSTRAINT "order__pkey" PRIMARY KEY ("order_id"),
  CONSTRAINT "order__status__check" CHECK ("status" IN ('NEW', 'PAID'))
);
COMMENT ON TABLE "order" IS 'What a customer bought in one go.';

CREATE TABLE "order_item" (
  "id" uuid NOT NULL,
  "order_id" integer NOT NULL,
  "position" integer NOT NULL,
  "product_id" text NOT NULL,
  "price" numeric(9, 2) NOT NULL,
  CONSTRAINT "order_item__pkey" PRIMARY KEY ("id"),
  CONSTRAINT "order_item__order_id__fkey" FOREIGN KEY ("order_id") REFERENCES "order" ("order_id") ON DELETE CASCADE
);
CREATE INDEX "order_item__order_id__idx" ON "order_item" ("order_id", "position");
