// Sends the page's questions to the worker, and caches the answers.

import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";

import type { Unfolded } from "../worker/assembly.js";
import type { Message, Order, Questions } from "../worker/main.js";

/** The build puts the script here. A worker from a blob is under the policy of the page. */
declare const WORKER_SCRIPT: string;

export type Answer<Name extends keyof Questions> = ReturnType<Questions[Name]>;
export type Summary = Answer<"summary">;

const workerUrl = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
const ANSWERS_KEPT = 200;

/** One file, in a worker of its own. Closing it stops all work, and frees all memory. */
export class Inspection {
  readonly file: File;
  readonly loaded: Promise<Summary>;
  /** Recent answers, so that Back shows a view at once, and at the place where it was left. */
  readonly answers = new Map<string, unknown>();
  /** The state of the tree, which outlives its view. */
  tree: { unfolded?: Unfolded; selected?: string } = {};

  readonly #worker = new Worker(workerUrl);
  readonly #waiting = new Map<number, [(answer: unknown) => void, (error: Error) => void]>();
  #serial = 0;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(file: File, onProgress: (fraction: number | undefined) => void) {
    this.file = file;
    this.#worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if ("progress" in data) {
        onProgress(data.progress);
        return;
      }
      const [resolve, reject] = this.#waiting.get(data.serial) ?? [];
      this.#waiting.delete(data.serial);
      if ("error" in data) reject?.(new Error(data.error));
      else resolve?.(data.answer);
    };
    this.#worker.onerror = () => {
      for (const [, reject] of this.#waiting.values()) reject(new Error("the reader has stopped"));
    };
    this.loaded = this.#send({ serial: ++this.#serial, file }) as Promise<Summary>;
  }

  ask<Name extends keyof Questions>(question: Name, ...args: Parameters<Questions[Name]>) {
    return this.#send({ serial: ++this.#serial, question, args }) as Promise<Answer<Name>>;
  }

  /** Runs tasks one at a time, so that each can see whether its answer is still wanted. */
  inTurn<Result>(task: () => Promise<Result> | undefined): Promise<Result | undefined> {
    const result = this.#turn.then(task);
    this.#turn = result.catch(() => undefined);
    return result;
  }

  close(): void {
    this.#worker.onmessage = null;
    this.#worker.terminate();
  }

  #send(order: Order): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#waiting.set(order.serial, [resolve, reject]);
      this.#worker.postMessage(order);
    });
  }
}

export const Current = createContext<Inspection | undefined>(undefined);

export function useInspection(): Inspection {
  const inspection = useContext(Current);
  if (!inspection) throw new Error("no file is open");
  return inspection;
}

export interface Asked<T> {
  /** While a new answer is awaited, this is the one before. */
  answer?: T;
  error?: string;
  isWaiting: boolean;
}

export function useAnswer<Name extends keyof Questions>(
  question: Name,
  ...args: Parameters<Questions[Name]>
): Asked<Answer<Name>> {
  const inspection = useInspection();
  const { answers } = inspection;
  const key = JSON.stringify([question, args]);
  const [last, setLast] = useState<{ key?: string; answer?: Answer<Name>; error?: string }>({});
  const known = answers.get(key) as Answer<Name> | undefined;

  useEffect(() => {
    let isWanted = true;
    const ask = () => (isWanted ? inspection.ask(question, ...args) : undefined);
    const asked = known === undefined ? inspection.inTurn(ask) : Promise.resolve(known);
    asked.then(
      (answer) => {
        if (answer === undefined) return;
        if (answers.size >= ANSWERS_KEPT) answers.clear();
        answers.set(key, answer);
        if (isWanted) setLast({ key, answer });
      },
      (error: unknown) => {
        if (isWanted) setLast({ key, error: (error as Error).message });
      },
    );
    return () => {
      isWanted = false;
    };
  }, [key]);

  if (known !== undefined) return { answer: known, isWaiting: false };
  return last.key === key
    ? { ...last, isWaiting: false }
    : { answer: last.answer, isWaiting: true };
}
