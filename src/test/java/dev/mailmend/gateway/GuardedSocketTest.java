package dev.mailmend.gateway;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class GuardedSocketTest {
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aWriteToAPeerThatNeverReadsTimesOut() throws IOException {
    try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket socket = new GuardedSocket(Duration.ofMillis(100))) {
      socket.connect(deaf.getLocalSocketAddress());
      OutputStream out = socket.getOutputStream();
      assertThatThrownBy(
              () -> {
                while (true) {
                  out.write(new byte[1 << 16]);
                }
              })
          .isInstanceOf(SocketTimeoutException.class);
    }
  }
}
