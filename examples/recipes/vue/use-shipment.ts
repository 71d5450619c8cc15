// A composable for <script setup>. It needs the target tanstack-query.
import { useMutation, useQuery } from '@tanstack/vue-query';
import { computed, type MaybeRefOrGetter, toValue } from 'vue';
import type { ApiClient, DispatchCommand } from '../../../generated/freight/index.js';
import { getShipmentQuery, sendCommandMutation } from '../../../generated/freight/query.js';

export function useShipment(client: ApiClient, shipmentId: MaybeRefOrGetter<string>) {
  const path = computed(() => ({ shipmentId: toValue(shipmentId) }));
  const query = useQuery(computed(() => getShipmentQuery(client, { path: path.value })));
  const command = useMutation({ ...sendCommandMutation(client), onSettled: () => query.refetch() });
  return {
    shipment: query.data,
    error: computed(() => command.error.value ?? query.error.value),
    send: (body: DispatchCommand) => command.mutate({ path: path.value, body }),
  };
}
