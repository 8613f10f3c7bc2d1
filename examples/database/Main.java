// Splits an order into entities, and joins them back. main.ts compiles and runs this.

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

    // Their ids are those of main.ts. With shop.jpa, each would go to entityManager.persist.
    List<Object> entities = OrderMapper.split(order);
    entities.forEach(System.out::println);
    System.out.println(OrderMapper.join(entities).get(0));
  }
}
