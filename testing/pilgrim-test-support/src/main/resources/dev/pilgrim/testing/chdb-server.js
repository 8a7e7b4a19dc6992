// The embedded ClickHouse engine behind as much of its HTTP interface as the JDBC driver uses.
const http = require('node:http');
const { Session } = require('chdb');

const [port, folder] = process.argv.slice(2);
const session = new Session(folder);
let queue = Promise.resolve();

async function answer(request, body, response) {
  const format = request.headers['x-clickhouse-format'] ?? 'TabSeparated';
  try {
    await session.queryAsync(`USE \`${request.headers['x-clickhouse-database'] ?? 'default'}\``);
    const result = await session.queryAsync(body, { format });
    response.writeHead(200, { 'X-ClickHouse-Format': format, 'X-ClickHouse-Summary': '{}', 'X-ClickHouse-Timezone': 'UTC' });
    response.end(Buffer.from(result.bytes()));
  } catch (error) {
    response.writeHead(500, { 'X-ClickHouse-Exception-Code': /Code: (\d+)/.exec(error.message)?.[1] ?? '1002' });
    response.end(error.message);
  }
}

http.createServer((request, response) => {
  const chunks = [];
  request.on('data', chunk => chunks.push(chunk));
  // All clients share one session, so their requests take turns.
  request.on('end', () => (queue = queue.then(() => answer(request, Buffer.concat(chunks).toString(), response))));
}).listen(Number(port), '127.0.0.1', () => console.log('listening'));
