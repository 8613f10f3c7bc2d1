# A JDK for the generated Java, and Maven to fetch the libraries that it is tested against.
command -v javac >/dev/null || debian default-jdk-headless
command -v mvn >/dev/null || debian maven
