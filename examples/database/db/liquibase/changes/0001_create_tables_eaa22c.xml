<?xml version="1.0" encoding="UTF-8"?>
<!-- Written once by SOFA. You may add to it until it is released. -->
<databaseChangeLog
    xmlns="http://www.liquibase.org/xml/ns/dbchangelog"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog
      http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="0001_create_tables_eaa22c" author="sofa" logicalFilePath="sofa"
      objectQuotingStrategy="QUOTE_ALL_OBJECTS">
    <createTable tableName="order">
      <column name="order_id" type="INTEGER"><constraints nullable="false"/></column>
      <column name="status" type="TEXT" defaultValueComputed="'NEW'"><constraints nullable="false"/></column>
      <column name="address_present" type="BOOLEAN" defaultValueComputed="false"><constraints nullable="false"/></column>
      <column name="address_town" type="TEXT"/>
    </createTable>
    <addPrimaryKey tableName="order" columnNames="order_id"
        constraintName="order__pkey"/>
    <sql splitStatements="false" stripComments="false">ALTER TABLE "order" ADD CONSTRAINT "order__status__check" CHECK ("status" IN ('NEW', 'PAID'));</sql>
    <sql splitStatements="false" stripComments="false">COMMENT ON TABLE "order" IS 'What a customer bought in one go.';</sql>
    <createTable tableName="order_item">
      <column name="id" type="UUID"><constraints nullable="false"/></column>
      <column name="order_id" type="INTEGER"><constraints nullable="false"/></column>
      <column name="position" type="INTEGER"><constraints nullable="false"/></column>
      <column name="product_id" type="TEXT"><constraints nullable="false"/></column>
      <column name="price" type="NUMERIC(9, 2)"><constraints nullable="false"/></column>
    </createTable>
    <addPrimaryKey tableName="order_item" columnNames="id"
        constraintName="order_item__pkey"/>
    <addForeignKeyConstraint constraintName="order_item__order_id__fkey"
        baseTableName="order_item" baseColumnNames="order_id"
        referencedTableName="order" referencedColumnNames="order_id"
        onDelete="CASCADE"/>
    <createIndex tableName="order_item" indexName="order_item__order_id__idx">
      <column name="order_id"/>
      <column name="position"/>
    </createIndex>
  </changeSet>
</databaseChangeLog>
