package dev.mailmend.interop;

import dev.mailmend.store.smtp.Dialogue;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Loopback ports for servers that bind them later, or stop and start again. */
final class Ports {
  private static final int FIRST = 15_000;
  private static final int COUNT = 15_000;
  private static final AtomicInteger NEXT =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(COUNT));

  private Ports() {}

  /**
   * Returns a port that no other test of this JVM has got. It lies below the range that the kernel
   * hands out, so that nothing takes it while its server is down.
   */
  static int free() throws IOException {
    while (true) {
      int port = FIRST + Math.floorMod(NEXT.getAndIncrement(), COUNT);
      if (isFree(port)) {
        return port;
      }
    }
  }

  /** Waits until the last process that listened there has gone. */
  static void awaitFree(int port) throws IOException, InterruptedException {
    while (!isFree(port)) {
      Thread.sleep(10);
    }
  }

  /** Waits for a server that does not greet. */
  static void awaitListening(int port, Process server) throws InterruptedException {
    while (server.isAlive()) {
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        return;
      } catch (IOException notYet) {
        Thread.sleep(50);
      }
    }
    throw new AssertionError("the server for port " + port + " ended with " + server.exitValue());
  }

  private static boolean isFree(int port) throws IOException {
    try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return true;
    } catch (BindException taken) {
      return false;
    }
  }

  static void awaitGreeting(int port, Process server) throws InterruptedException {
    while (server.isAlive()) {
      try (Dialogue dialogue = new Dialogue(port)) {
        dialogue.reply();
        return;
      } catch (IOException notYet) {
        Thread.sleep(50);
      }
    }
    throw new AssertionError("the server for port " + port + " ended with " + server.exitValue());
  }
}
