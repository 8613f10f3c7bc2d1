-- Written once by SOFA. You may add to it until it is released.

ALTER TABLE "order_item" DROP CONSTRAINT "order_item__order_id__fkey";
ALTER TABLE "order" DROP CONSTRAINT "order__status__check";
ALTER TABLE "order" RENAME COLUMN "address_town" TO "address_city";
ALTER TABLE "order" ALTER COLUMN "order_id" TYPE bigint;
ALTER TABLE "order" ADD COLUMN "address_country" text;
UPDATE "order" SET "address_country" = 'NL' WHERE "address_present";
ALTER TABLE "order_item" ALTER COLUMN "order_id" TYPE bigint;
ALTER TABLE "order_item" ADD COLUMN "quantity" integer NOT NULL DEFAULT 1;
ALTER TABLE "order" ADD CONSTRAINT "order__status__check" CHECK ("status" IN ('NEW', 'PAID', 'SHIPPED'));
ALTER TABLE "order_item" ADD CONSTRAINT "order_item__order_id__fkey" FOREIGN KEY ("order_id") REFERENCES "order" ("order_id") ON DELETE CASCADE;
