// Splits an order into the entities that JPA would store, and joins them back. After main.ts:
//
//   mvn -q dependency:copy -Dartifact=jakarta.persistence:jakarta.persistence-api:3.1.0 -DoutputDirectory=target
//   javac -d target -cp "target/*" -sourcepath generated/java:generated/entities Main.java
//   java -cp target Main

import java.math.BigDecimal;
import java.util.List;
import shop.Address;
import shop.Order;
import shop.OrderItem;
import shop.entities.OrderMapper;

public class Main {
  public static void main(String[] args) {
    Order order = Order.builder()
        .setOrderId(7)
        .setAddress(new Address("Delft", "NL"))
        .addItem(new OrderItem("tea", new BigDecimal("3.50"), 1))
        .addItem(new OrderItem("pot", new BigDecimal("24.00"), 1))
        .build();

    // With a database, each of these goes to entityManager.persist. Their ids are those of main.ts.
    List<Object> entities = OrderMapper.split(order);
    entities.forEach(System.out::println);
    System.out.println(OrderMapper.join(entities).get(0));
  }
}
