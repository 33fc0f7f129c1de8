import { CommandPool, type Device, TimelineSemaphore } from "../../../src/vk/index.ts";

/** Holds the real GPU still: nothing submitted after it runs until it is opened. */
export class Gate implements Disposable {
  private readonly semaphore: TimelineSemaphore;

  constructor(device: Device) {
    this.semaphore = new TimelineSemaphore(device);
    new CommandPool(device).begin().submit({ wait: [{ semaphore: this.semaphore, value: 1 }] });
  }

  open() {
    if (this.semaphore.value === 0) this.semaphore.signal(1);
  }

  [Symbol.dispose]() {
    this.open();
  }
}
