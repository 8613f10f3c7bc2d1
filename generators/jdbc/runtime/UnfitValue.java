import java.sql.SQLDataException;

/** Why a value cannot be stored or read. It gains its path on the way out of the message. */
final class UnfitValue extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private String path = "";

  private UnfitValue(RuntimeException cause) {
    super(cause.getMessage(), cause, false, false);
  }

  /** Returns a failure as having happened in a field or an item, such as ".price" or "[2]". */
  static UnfitValue at(String step, RuntimeException failure) {
    UnfitValue unfit = failure instanceof UnfitValue known ? known : new UnfitValue(failure);
    unfit.path = step + unfit.path;
    return unfit;
  }

  /** Returns the exception for the application. */
  static SQLDataException refusal(String action, String name, RuntimeException failure) {
    UnfitValue unfit = at(name, failure);
    String path = unfit.path.length() <= 200 ? unfit.path
        : unfit.path.substring(0, 100) + "..." + unfit.path.substring(unfit.path.length() - 100);
    return new SQLDataException(
        "Cannot " + action + " " + path + ": " + unfit.getMessage(), "22000", unfit.getCause());
  }
}
