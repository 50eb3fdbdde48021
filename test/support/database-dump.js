// An IndexedDB database as JSON, and back. Each function runs in a page, so it uses nothing outside itself.

export async function dumpDatabase(name) {
  const done = (request) =>
    new Promise((resolve, reject) =>
      Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
    );
  const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const encode = async (value) => {
    if (value instanceof File) return { $file: value.name, $bytes: base64(new Uint8Array(await value.arrayBuffer())) };
    return value instanceof Uint8Array ? { $bytes: base64(value) } : value;
  };
  const database = await done(indexedDB.open(name));
  const transaction = database.transaction(database.objectStoreNames);
  const read = async (store) => {
    const indexes = [...store.indexNames].map((index) => [index, store.index(index).keyPath]);
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    const records = await Promise.all(keys.map(async (key, i) => [key, await encode(values[i])]));
    return [store.name, { keyPath: store.keyPath, indexes, records }];
  };
  const stores = await Promise.all([...database.objectStoreNames].map((store) => read(transaction.objectStore(store))));
  database.close();
  return { name, version: database.version, stores: Object.fromEntries(stores) };
}

export function restoreDatabase({ name, version, stores }) {
  const decode = (value) => {
    if (value.$bytes === undefined) return value;
    const bytes = Uint8Array.from(atob(value.$bytes), (character) => character.charCodeAt(0));
    return value.$file ? new File([bytes], value.$file) : bytes;
  };
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () => {
    for (const [storeName, { keyPath, indexes, records }] of Object.entries(stores)) {
      const store = request.result.createObjectStore(storeName, { keyPath });
      for (const index of indexes) store.createIndex(...index);
      for (const [key, value] of records) store.put(decode(value), keyPath ? undefined : key);
    }
  };
  return new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result.close()), onerror: reject }),
  );
}
