<?xml version="1.0" encoding="UTF-8"?>
<!-- Written once by SOFA. You may add to it until it is released. -->
<databaseChangeLog
    xmlns="http://www.liquibase.org/xml/ns/dbchangelog"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog
      http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="0002_alter_order_21b0e9" author="sofa" logicalFilePath="sofa"
      objectQuotingStrategy="QUOTE_ALL_OBJECTS">
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order_item" DROP CONSTRAINT "order_item__order_id__fkey";</sql>
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order" DROP CONSTRAINT "order__status__check";</sql>
    <renameColumn tableName="order"
        oldColumnName="address_town" newColumnName="address_city"/>
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order" ALTER COLUMN "order_id" TYPE bigint;</sql>
    <addColumn tableName="order">
      <column name="address_country" type="TEXT"/>
    </addColumn>
    <sql splitStatements="false" stripComments="false">UPDATE "order" SET "address_country" = 'NL' WHERE "address_present";</sql>
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order_item" ALTER COLUMN "order_id" TYPE bigint;</sql>
    <addColumn tableName="order_item">
      <column name="quantity" type="INTEGER" defaultValueComputed="1"><constraints nullable="false"/></column>
    </addColumn>
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order" ADD CONSTRAINT "order__status__check" CHECK ("status" IN ('NEW', 'PAID', 'SHIPPED'));</sql>
    <addForeignKeyConstraint constraintName="order_item__order_id__fkey"
        baseTableName="order_item" baseColumnNames="order_id"
        referencedTableName="order" referencedColumnNames="order_id"
        onDelete="CASCADE"/>
  </changeSet>
</databaseChangeLog>
