// A form that is checked by the contract's own schema. It needs the targets zod and tanstack-query.
import { zodResolver } from '@hookform/resolvers/zod';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { useForm } from 'react-hook-form';
import { type ApiClient, ApiError, type TenderRequest } from '../../../generated/freight/index.js';
import { createTenderMutation, getShipmentQuery } from '../../../generated/freight/query.js';
import * as schemas from '../../../generated/freight/zod.js';

type Lane = Pick<TenderRequest, 'origin' | 'destination' | 'pickupWindow'>;

function ShipmentStatus({ client, shipmentId }: { client: ApiClient; shipmentId: string }) {
  const { data, error } = useQuery({ ...getShipmentQuery(client, { path: { shipmentId } }), refetchInterval: 5_000 });
  return <output>{error?.message ?? (data ? `${data.reference} is ${data.status}` : 'Loading')}</output>;
}

export function TenderForm({ client, lane }: { client: ApiClient; lane: Lane }) {
  const { register, handleSubmit, formState } = useForm({
    resolver: zodResolver(schemas.TenderRequest),
    defaultValues: { ...lane, equipment: 'dry_van' },
  });
  // One key for the form, so that submitting again after a time-out books no second truck.
  const [idempotencyKey, setKey] = useState(() => crypto.randomUUID());
  const {
    mutate,
    data: tender,
    error,
    isPending,
  } = useMutation({
    ...createTenderMutation(client, { idempotencyKey }),
    // A refused tender booked nothing, and its correction is a new request.
    onError: (failure) => failure instanceof ApiError && failure.status === 400 && setKey(crypto.randomUUID()),
  });

  if (tender?.status === 'accepted') return <ShipmentStatus client={client} shipmentId={tender.shipmentId} />;
  if (tender) return <output>The tender was {tender.status}.</output>;
  return (
    <form onSubmit={handleSubmit((body) => mutate({ body }))}>
      <label>
        Reference <input {...register('reference')} />
      </label>
      <label>
        Weight in kg <input type="number" {...register('weightKg', { valueAsNumber: true })} />
      </label>
      <label>
        Trailer
        <select {...register('equipment')}>
          {schemas.Equipment.options.map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      </label>
      <p role="alert">{formState.errors.reference?.message ?? formState.errors.weightKg?.message ?? error?.message}</p>
      <button type="submit" disabled={isPending}>
        Tender
      </button>
    </form>
  );
}
