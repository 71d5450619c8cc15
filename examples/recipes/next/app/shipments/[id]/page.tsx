// A server component, so the token never reaches the browser. Check your user's session before you show this page.
import { notFound } from 'next/navigation';
import { createClient, getShipment, orThrow } from '@/generated/freight';

const client = createClient({ baseUrl: process.env.CARRIER_URL, auth: { bearerToken: process.env.CARRIER_TOKEN } });

export default async function ShipmentPage({ params }: { params: Promise<{ id: string }> }) {
  const result = await getShipment(client, { path: { shipmentId: (await params).id } });
  if (result.status === 404 || result.status === 400) notFound();
  const { reference, status, destination } = await orThrow(result);
  return <h1>{`${reference} to ${destination.city} is ${status}`}</h1>;
}
